namespace Charter.Language.Types;

/// <summary>Recognises a strongly typed id by its members alone, so that every type system gives one answer.</summary>
internal static class TypedIds
{
    /// <summary>The compiler gives it to every record class, whose objects are equal when their values are.</summary>
    private const string CloneMethod = "<Clone>$";

    /// <summary>
    /// The one number, Guid or string that a struct or record holds. Null when the type is no typed id.
    /// </summary>
    public static MemberSymbol? ValueOf(TypeSymbol type)
    {
        var isValue =
            type.Kind == TypeKind.Struct || (type.Kind == TypeKind.Object && type.FindMember(CloneMethod) is not null);
        if (!isValue || type.FullName.StartsWith("System.", StringComparison.Ordinal))
        {
            return null;
        }

        // A flag such as IsEmpty only describes the value.
        var members = type
            .MemberNames.Select(type.FindMember)
            .Where(member => member is { IsMethod: false, Type.Kind: not TypeKind.Boolean })
            .ToList();
        return members.Count == 1 && members[0]!.Type.Kind is TypeKind.Number or TypeKind.Guid or TypeKind.String
            ? members[0]
            : null;
    }
}
