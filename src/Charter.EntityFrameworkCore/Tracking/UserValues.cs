using System.Collections;
using System.Reflection;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>Compares two objects for one user by what a rule could read of them in memory.</summary>
internal sealed class UserValues(Access bound, ModelMap map)
{
    private const int MostDepth = 4;

    public bool AreThoseOf(Access other)
    {
        var roles = bound.Roles.Own.Select(role => role.Name).ToHashSet();
        return roles.SetEquals(other.Roles.Own.Select(role => role.Name))
            && AreEqual(bound.User, other.User, MostDepth);
    }

    private static object? Read(PropertyInfo property, object owner)
    {
        try
        {
            return property.GetValue(owner);
        }
        catch (TargetInvocationException error)
        {
            // Two objects that fail alike do not differ.
            return error.InnerException?.GetType().FullName;
        }
    }

    private bool AreEqual(object? first, object? second, int depth)
    {
        if (first == second || depth == 0)
        {
            return true;
        }

        return (first, second) switch
        {
            (null, _) or (_, null) => false,
            (string, _) => first.Equals(second),
            (ClaimsUser left, ClaimsUser right) => HaveEqualClaims(left, right),
            (IEnumerable left, IEnumerable right) => HaveEqualElements(left, right, depth),
            _ when ClrType.Of(first.GetType()).Kind != TypeKind.Object => first.Equals(second),
            _ => HaveEqualMembers(first, second, depth),
        };
    }

    private bool HaveEqualClaims(ClaimsUser first, ClaimsUser second)
    {
        var claims = bound
            .Policy.Model.Conditions.SelectMany(condition => condition.Descendants())
            .OfType<ClaimValue>();
        return first.Id == second.Id
            && first.Name == second.Name
            && claims.All(claim => first.Claims(claim.Name).ToHashSet().SetEquals(second.Claims(claim.Name)));
    }

    // No rule can see an order.
    private bool HaveEqualElements(IEnumerable first, IEnumerable second, int depth)
    {
        var unmatched = second.Cast<object?>().ToList();
        foreach (var element in first)
        {
            var index = unmatched.FindIndex(other => AreEqual(element, other, depth - 1));
            if (index < 0)
            {
                return false;
            }

            unmatched.RemoveAt(index);
        }

        return unmatched.Count == 0;
    }

    private bool HaveEqualMembers(object first, object second, int depth)
    {
        var type = first.GetType().Unproxied();
        if (type != second.GetType().Unproxied())
        {
            return false;
        }

        // Relations count as stored, whatever an object has loaded of them.
        var entity = map.StructureOf(type);
        bool IsRelation(string name) =>
            entity?.FindMember(name) is INavigationBase { TargetEntityType: var target } && !target.IsOwned();
        var properties = type.GetProperties(BindingFlags.Instance | BindingFlags.Public)
            .Where(property =>
                property.CanRead && property.GetIndexParameters().Length == 0 && !IsRelation(property.Name)
            );
        var fields = type.GetFields(BindingFlags.Instance | BindingFlags.Public);
        return properties.All(property => AreEqual(Read(property, first), Read(property, second), depth - 1))
            && fields.All(field => AreEqual(field.GetValue(first), field.GetValue(second), depth - 1));
    }
}
