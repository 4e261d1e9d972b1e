using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter;

/// <summary>A type or a context that a policy names.</summary>
public sealed class PolicyResource
{
    private static readonly Actor EveryRole = new(_ => true, SignedIn: true);

    private readonly TypeSymbol _resource;
    private readonly PolicyModel _model;

    internal PolicyResource(TypeSymbol resource, PolicyModel model)
    {
        _resource = resource;
        _model = model;
    }

    /// <summary>The name of the type or context.</summary>
    public string Name => _resource.Name;

    /// <summary>The type of the records that its rules test. Null for a context without one.</summary>
    public Type? RecordType => (_resource.RecordType as ClrType)?.Type;

    /// <summary>True for a context, with or without a class; false for a type.</summary>
    public bool IsContext => _resource.Kind == TypeKind.Context;

    /// <summary>
    /// The names of the privileges that some <c>allow</c> covers here. <c>allow everything</c> does not count.
    /// </summary>
    public IReadOnlyList<string> Privileges =>
        field ??= [.. _model.Privileges.Names.Where(entry => IsAllowed(entry.Key)).Select(entry => entry.Value)];

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    private bool IsAllowed(string privilege) =>
        RuleSelection
            .For(_model, EveryRole, privilege, _resource)
            .Exists(applied => applied.Rule is { IsDeny: false, Grants: not null });
}
