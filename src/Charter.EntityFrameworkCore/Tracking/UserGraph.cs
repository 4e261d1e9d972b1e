using System.Collections;
using System.Reflection;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>
/// The objects that a rule may read through the app's own code on the user, such as a property that is computed from a
/// collection. Their navigations must stay as the app loaded them, or hiding a row would change what the rule sees.
/// </summary>
internal static class UserGraph
{
    public static HashSet<object> ReadByCode(Access access, ModelMap map)
    {
        var reached = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<object>(
            access.User is { } user && CallsUsersCode(access.Policy.Model, map) ? [user] : []
        );
        while (pending.TryPop(out var next))
        {
            if (reached.Add(next))
            {
                foreach (var neighbour in Neighbours(next, map))
                {
                    pending.Push(neighbour);
                }
            }
        }

        return reached;
    }

    private static bool CallsUsersCode(PolicyModel model, ModelMap map) =>
        model
            .Conditions.SelectMany(condition => condition.Descendants())
            .Any(node =>
                node switch
                {
                    MemberValue { IsUserOnly: true, Target.Type.Kind: Language.Types.TypeKind.Object } member =>
                        map.PropertyOf(member) is null,
                    HostValue { Code: HostCode code } host => code.TakesUser
                        || host.Arguments.Any(argument => argument.IsUserOnly),
                    _ => false,
                }
            );

    private static IEnumerable<object> Neighbours(object from, ModelMap map)
    {
        // A user that is no entity may hold some.
        var held = map.StructureOf(from.GetType()) is IEntityType type
            ? TrackedRows.NavigationContents(from, type)
            : from.GetType().GetRuntimeFields().Where(field => !field.IsStatic).Select(field => field.GetValue(from));
        return held.SelectMany(content =>
                content is ICollection or IReadOnlyCollection<object>
                    ? ((IEnumerable)content).Cast<object?>()
                    : [content]
            )
            .OfType<object>()
            .Where(other => map.StructureOf(other.GetType()) is IEntityType);
    }
}
