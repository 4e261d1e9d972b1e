using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Transactions;
using Charter.EntityFrameworkCore.Checks;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Spares a save of one statement its transaction and its lock. The statement writes the row only as it was checked:
/// with the same <see cref="RowVersion"/>, or the same values in the columns that decided. If it meets another row,
/// nothing has happened, and the save is done again with locks.
/// </summary>
internal sealed class VersionedWrite(IModificationCommandBatchFactory inner, IRelationalTypeMappingSource mappings)
    : IModificationCommandBatchFactory
{
    private const string UndefinedColumn = "42703";
    private const string InsufficientPrivilege = "42501";

    /// <summary>Whether a type has versions. One whose table turns out to be a view has none after all.</summary>
    private static readonly ConditionalWeakTable<IEntityType, StrongBox<bool>> Versioned = [];

    /// <summary>While the provider writes: the conditions that the statement gets.</summary>
    public List<ColumnModificationParameters>? Expected { get; set; }

    /// <summary>Null when the provider has no versions, or when an extension has taken this service's place.</summary>
    public static VersionedWrite? Of(ContextBinding binding) =>
        binding.Services.GetService<IModificationCommandBatchFactory>() as VersionedWrite;

    /// <summary>Whether the save is one UPDATE or DELETE, which can fail without harm to any transaction.</summary>
    public static bool Suits(ContextBinding binding, IList<IUpdateEntry> entries) =>
        entries is [{ EntityState: not EntityState.Added, SharedIdentityEntry: null, EntityType: var type }]
        && binding.Context.Database.CurrentTransaction is null
        && binding.Context.Database.GetEnlistedTransaction() is null
        && Transaction.Current is null
        && RecordWatch.Current is null
        && Versioned.GetValue(type, static type => new(IsOneTable(type))).Value;

    /// <summary>
    /// Whether the error says that the type's rows have no version. They are not asked for one again.
    /// </summary>
    public static bool HasNoVersions(IEntityType type, DbException error)
    {
        if (error.SqlState is not (UndefinedColumn or InsufficientPrivilege))
        {
            return false;
        }

        Versioned.AddOrUpdate(type, new(false));
        return true;
    }

    public void ExpectVersion(uint version) =>
        Expected = [Condition(RowVersion.ColumnName, mappings.FindMapping(RowVersion.StoreType), version, 0)];

    public void ExpectAsLoaded(IUpdateEntry entry, List<IProperty> columns)
    {
        var table = entry.EntityType.GetTableMappings().Single().Table;
        Expected =
        [
            .. columns.Select(
                (column, i) =>
                    Condition(
                        table.FindColumn(column)!.Name,
                        column.GetRelationalTypeMapping(),
                        entry.GetOriginalValue(column),
                        i
                    )
            ),
        ];
    }

    public ModificationCommandBatch Create() => Expected is null ? inner.Create() : new Batch(inner.Create(), Expected);

    private static bool IsOneTable(IEntityType type) =>
        !type.IsOwned()
        && type.GetTableMappings().ToList()
            is [{ UpdateStoredProcedureMapping: null, DeleteStoredProcedureMapping: null }]
        && type.GetRootType().GetMappingStrategy() is null or RelationalAnnotationNames.TphMappingStrategy
        && !type.GetViewMappings().Any()
        && !type.GetSqlQueryMappings().Any(mapping => mapping.IsDefaultSqlQueryMapping)
        && !type.GetFunctionMappings().Any(mapping => mapping.IsDefaultFunctionMapping);

    private static ColumnModificationParameters Condition(
        string column,
        RelationalTypeMapping? mapping,
        object? value,
        int index
    ) =>
        new()
        {
            ColumnName = column,
            TypeMapping = mapping,
            OriginalValue = value,
            IsCondition = true,
            IsNullable = true,
            GenerateParameterName = () => $"charter_was{index}",
        };

    private sealed class Batch(ModificationCommandBatch inner, List<ColumnModificationParameters> conditions)
        : ModificationCommandBatch
    {
        public override IReadOnlyList<IReadOnlyModificationCommand> ModificationCommands => inner.ModificationCommands;

        public override bool RequiresTransaction => inner.RequiresTransaction;

        public override bool AreMoreBatchesExpected => inner.AreMoreBatchesExpected;

        public override bool TryAddCommand(IReadOnlyModificationCommand modificationCommand)
        {
            // A command works out its own columns when they are first asked for, unless it has one by then. It also
            // wants a column of the model for each, though only the name reaches the SQL.
            var standIn = modificationCommand.ColumnModifications[0].Column;
            foreach (var condition in conditions)
            {
                ((INonTrackedModificationCommand)modificationCommand).AddColumnModification(
                    condition with
                    {
                        Column = standIn,
                    }
                );
            }

            return inner.TryAddCommand(modificationCommand);
        }

        public override void Complete(bool moreBatchesExpected) => inner.Complete(moreBatchesExpected);

        public override void Execute(IRelationalConnection connection) => inner.Execute(connection);

        public override Task ExecuteAsync(
            IRelationalConnection connection,
            CancellationToken cancellationToken = default
        ) => inner.ExecuteAsync(connection, cancellationToken);
    }
}
