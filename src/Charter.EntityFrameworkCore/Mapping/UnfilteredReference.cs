using Charter.Language.Types;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>A reference that leads to its row even if one of the app's query filters hides that row.</summary>
internal sealed class UnfilteredReference(MemberSymbol written) : MemberSymbol
{
    /// <summary>The member as the rule names it.</summary>
    public MemberSymbol Written { get; } = written;

    public override string Name => Written.Name;

    public override TypeSymbol Type => Written.Type;

    public override bool Equals(object? obj) => obj is UnfilteredReference other && other.Written.Equals(Written);

    public override int GetHashCode() => ~Written.GetHashCode();
}
