using Charter.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// A plan as compiled code over the app's objects, behind a test that those are what the interpreter would read. When
/// they are not, or the plan needs more than they can show, the interpreter decides.
/// </summary>
internal sealed class CompiledCheck
{
    private readonly Func<object, LoadedCopies, bool>? _agrees;
    private readonly Func<object, Access, bool>? _check;

    public CompiledCheck(Plan plan, ModelSchema schema)
    {
        Plan = plan;
        if (ObjectReads.Of(plan.Lowered(schema), schema.Map) is var (condition, reads))
        {
            var type = ClrType.TypeOf(plan.Type);
            var readsNothing = reads.Columns.Count + reads.References.Count == 0;
            _agrees = readsNothing ? static (_, _) => true : AgreementCompiler.Compile(reads, type, schema.Map);
            _check = CheckCompiler.Compile(condition, type);
        }
    }

    public Plan Plan { get; }

    public bool CanDecide(object record, LoadedCopies copies) => _agrees is not null && _agrees(record, copies);

    public bool Decide(object record, Access access) => _check!(record, access);
}
