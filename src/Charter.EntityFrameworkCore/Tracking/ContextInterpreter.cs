using System.Collections;
using Charter.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>
/// Reads what the process holds, such as the user's values, with a context's model. It runs no query.
/// </summary>
internal class ContextInterpreter(Access access, ContextBinding binding, bool trustsUser) : Interpreter(access)
{
    private MappedPolicy? _policy;

    public override ModelSchema Schema => trustsUser ? Policy.WithTrustedUser : Policy.WithStoredUser;

    public Access Acting => Access;

    public DbContext Context => Bound.Context;

    protected ContextBinding Bound { get; } = binding;

    protected MappedPolicy Policy => _policy ??= MappedPolicy.Of(Access.Policy, Bound);

    /// <summary>The answer that the user's own values give for any record, if they give one.</summary>
    public bool? WithoutDatabase(Condition condition) => Holds(condition, Unknown);

    public override object? Read(Value value)
    {
        if (value is StoredValue)
        {
            return Unknown;
        }

        if (!trustsUser && Access.User is { } user && GivesUserToCode(value))
        {
            ThrowIfCodeLacksRelation(value, user);
        }

        return base.Read(value);
    }

    protected override object? ReadMember(MemberValue value)
    {
        if (value.Member is not MappedMember { Property: var property })
        {
            return base.ReadMember(value);
        }

        return From(value.Target, entity =>
            Bound.Tracked.EntryOf(entity) is { } entry
                ? entry.Property(property).CurrentValue
                : TrackedRows.Untracked(entity, property)
        );
    }

    private static bool GivesUserToCode(Value value) =>
        value switch
        {
            MemberValue member => member.Target is UserValue,
            HostValue host => ((HostCode)host.Code).TakesUser || host.Arguments.Any(argument => argument is UserValue),
            _ => false,
        };

    /// <summary>
    /// Making a filter runs no query, so the app's code gets the user as it is. Of a tracked user, the context knows
    /// whether an empty navigation was ever loaded.
    /// </summary>
    private void ThrowIfCodeLacksRelation(Value code, object user)
    {
        foreach (var navigation in Bound.Map.CodeReads.NavigationsOf(code))
        {
            if (
                IsUnloaded(user, navigation)
                && Policy.Refuses(MappingHazards.UnloadedForCode(CodeReads.NameOf(code), navigation))
            )
            {
                throw new InvalidOperationException(
                    MappingHazards.UnloadedForCode(CodeReads.NameOf(code), navigation).ToString()
                );
            }
        }
    }

    private bool IsUnloaded(object user, INavigationBase navigation)
    {
        // A proxy loads the navigation when the code reads it.
        if (!navigation.DeclaringType.ClrType.IsInstanceOfType(user) || user.GetType().Assembly.IsDynamic)
        {
            return false;
        }

        var content = TrackedRows.Field(user, navigation);
        var isEmpty = content is null || (navigation.IsCollection && !((IEnumerable)content).Cast<object>().Any());
        if (!isEmpty || Bound.Tracked.EntryOf(user) is not { State: not EntityState.Added } entry)
        {
            return false;
        }

        return navigation is INavigation { IsOnDependent: true } reference
            ? reference.ForeignKey.Properties.All(column => entry.Property(column).CurrentValue is not null)
            : !entry.Navigation(navigation).IsLoaded;
    }
}
