using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>What checks a handler's records when no key leads a guard to them.</summary>
internal sealed class Coverage(GuardSite site, Guard[] guards)
{
    public static bool Writes(string privilege) => Names.Key(privilege) is Names.Create or Names.Update or Names.Delete;

    /// <summary>Whether each record that the handler gets at is checked as the guard would check it.</summary>
    public bool Covers(Guard guard) => HasRulesOfType(guard) && Covers(guard.Resource!.Type!, guard.Privilege!);

    /// <summary>
    /// Guarded reads and <c>GuardEach</c> know nothing of a context's rules, nor of one guard's input.
    /// </summary>
    public static bool HasRulesOfType(Guard guard) => !guard.Resource!.IsContextOverClass && guard.PolicyInput is null;

    /// <summary>Whether each record of a type that the handler gets at is checked for a privilege.</summary>
    public bool Covers(Type type, string privilege) =>
        ByGuards(type, privilege) || (IsReading(type, privilege) && site.Records.GuardsReadsOf(type));

    /// <summary>Whether a guard of the handler's does so. Without a privilege, any will do.</summary>
    public bool ByGuards(Type type, string? privilege) =>
        IsLoadedByCode(type)
        || guards.Any(guard =>
            ChecksEach(guard, type) && (privilege is null || Includes(guard.Privilege!, privilege, type))
        );

    public bool IsReading(Type type, string privilege) => Includes(Names.Read, privilege, type);

    /// <summary>A result is tested after the handler, too late for what that has changed.</summary>
    private static bool ChecksEach(Guard guard, Type type) =>
        (guard is EachGuard || (guard is ResultGuard && !Writes(guard.Privilege!)))
        && guard.Resource!.Type!.IsAssignableFrom(type);

    /// <summary>Only the app's own guard can fill an <see cref="Authorized{T}"/> that no other guard does.</summary>
    private bool IsLoadedByCode(Type type) =>
        guards.Any(guard => guard is CodeGuard) && site.Wants(type) && !site.Handed.Contains(type);

    private bool Includes(string outer, string inner, Type type)
    {
        var privileges = site.Policy.Model.Privileges;
        var included = Graph.Reach([Names.Key(outer)], key =>
            privileges.Below(key, ClrType.Of(type)).Select(one => one.Inner)
        );
        return included.Contains(Names.Key(inner));
    }
}
