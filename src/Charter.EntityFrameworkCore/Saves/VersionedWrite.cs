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
/// Spares a save of one statement its transaction and its lock. The check reads the <see cref="RowVersion"/>, and the
/// statement writes only that version. If it meets another, nothing has happened, and the save is done again with
/// locks.
/// </summary>
internal sealed class VersionedWrite(IModificationCommandBatchFactory inner, IRelationalTypeMappingSource mappings)
    : IModificationCommandBatchFactory
{
    private const string UndefinedColumn = "42703";
    private const string InsufficientPrivilege = "42501";

    /// <summary>Types whose table has turned out to be a view, or to have no versions for another reason.</summary>
    private static readonly ConditionalWeakTable<IEntityType, object?> Unversioned = [];

    /// <summary>While the provider writes: the version that was checked.</summary>
    public uint? Expected { get; set; }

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
        && IsOneTable(type);

    /// <summary>
    /// Whether the error says that the type's rows have no version. They are not asked for one again.
    /// </summary>
    public static bool HasNoVersions(IEntityType type, DbException error)
    {
        if (error.SqlState is not (UndefinedColumn or InsufficientPrivilege))
        {
            return false;
        }

        Unversioned.TryAdd(type, null);
        return true;
    }

    public ModificationCommandBatch Create() =>
        Expected is { } version ? new Batch(inner.Create(), Condition(version)) : inner.Create();

    private static bool IsOneTable(IEntityType type) =>
        !type.IsOwned()
        && !Unversioned.TryGetValue(type, out _)
        && type.GetTableMappings().ToList()
            is [{ UpdateStoredProcedureMapping: null, DeleteStoredProcedureMapping: null }]
        && type.GetRootType().GetMappingStrategy() is null or RelationalAnnotationNames.TphMappingStrategy
        && !type.GetViewMappings().Any()
        && !type.GetSqlQueryMappings().Any(mapping => mapping.IsDefaultSqlQueryMapping)
        && !type.GetFunctionMappings().Any(mapping => mapping.IsDefaultFunctionMapping);

    private ColumnModificationParameters Condition(uint version) =>
        new()
        {
            ColumnName = RowVersion.ColumnName,
            TypeMapping = mappings.FindMapping(RowVersion.StoreType),
            OriginalValue = version,
            IsCondition = true,
            GenerateParameterName = () => "charter_version",
        };

    private sealed class Batch(ModificationCommandBatch inner, ColumnModificationParameters condition)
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
            ((INonTrackedModificationCommand)modificationCommand).AddColumnModification(
                condition with
                {
                    Column = standIn,
                }
            );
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
