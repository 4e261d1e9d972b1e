using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// The mapped members that the app's own code in a rule reads: a computed property, a method or a relation in C#.
/// </summary>
internal sealed class CodeReads(ModelMap map)
{
    private readonly ConcurrentDictionary<ClrMember, IReadOnlyList<IPropertyBase>> _ofMembers = [];
    private readonly ConditionalWeakTable<HostCode, IReadOnlyList<IPropertyBase>> _ofLambdas = [];

    /// <summary>None for a value that is mapped, or that runs no code of the app's.</summary>
    public IReadOnlyList<IPropertyBase> Of(Value value) =>
        value switch
        {
            HostValue { Code: HostCode code } => _ofLambdas.GetOrAdd(
                code,
                static (code, reads) => reads.Among(CallGraph.RootsOf(code.Lambda)),
                this
            ),
            MemberValue { Member: ClrMember { Info: not null } member } path when map.PropertyOf(path) is null =>
                _ofMembers.GetOrAdd(member, static (member, reads) => reads.Among([member.Info!]), this),
            _ => [],
        };

    /// <summary>The navigations among them that lead to other rows.</summary>
    public IEnumerable<INavigationBase> NavigationsOf(Value value) =>
        Of(value).OfType<INavigationBase>().Where(navigation => !navigation.TargetEntityType.IsOwned());

    /// <summary>The code as a message names it.</summary>
    public static string NameOf(Value code) =>
        code is MemberValue member ? $"{member.Target.Type}.{member.Member.Name}" : "C# code";

    private List<IPropertyBase> Among(IEnumerable<MemberInfo> roots)
    {
        var types = map.Model.GetEntityTypes().ToList();
        var fields = CallGraph.FieldsReadFrom(roots, [.. types.Select(type => type.ClrType)]);
        var members = types
            .SelectMany(type => type.GetDeclaredMembers())
            .Where(member => member is not IServiceProperty);
        return
        [
            .. members.Where(member => member.FieldInfo is { } field && fields.Any(field.HasSameMetadataDefinitionAs)),
        ];
    }
}
