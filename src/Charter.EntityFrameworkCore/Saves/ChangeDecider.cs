using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Explanations;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Decides each change of a save. While facts are outstanding its answer is provisional, and it is asked again.
/// </summary>
internal sealed class ChangeDecider(RowInterpreter interpreter, ChangeSet changes, ModelMap map)
{
    private readonly Cascades _cascades = new(interpreter, changes);
    private readonly StoredValues _stored = new(interpreter);
    private readonly Dictionary<
        (QuestionKind, string, IEntityType, IPropertyBase?),
        (Question, Condition)
    > _questions = [];
    private readonly Dictionary<(string, IEntityType), bool> _byMember = [];
    private readonly List<Func<Refusal>> _refused = [];

    private RoleSet Roles => interpreter.Acting.Roles;

    /// <summary>The refused changes, each as a function that explains it.</summary>
    public List<Func<Refusal>> Refused()
    {
        _refused.Clear();
        _cascades.Reset();
        foreach (var member in changes.Ownerless)
        {
            var explanation = new Explanation(
                Names.Update,
                member.DeclaringEntityType.ShortName(),
                allowed: false,
                [],
                "an owned row is saved without its owner; load or attach that too"
            );
            _refused.Add(() => new Refusal(explanation, member.DeclaringEntityType.ClrType, null, member.Name));
        }

        foreach (var change in changes.Changes)
        {
            var row = change.Key is var (key, values) ? interpreter.RecordRow(change.Type, key, values) : null;
            if (TypeToDecide(change, row) is not { } type)
            {
                continue;
            }

            if (!_stored.AreOwnParts(change, row))
            {
                Refuse(change, Names.Update, "it changes an owned or link row that is stored as part of another");
            }
            else if (row is null)
            {
                Create(change);
            }
            else if (change.State == EntityState.Deleted)
            {
                Delete(change, type, row);
            }
            else if (change.Written.Count > 0 || change.State == EntityState.Modified)
            {
                Update(change, type, row);
            }
        }

        return _refused;
    }

    /// <summary>The stored row's type, if it is known and guarded. An attached object may claim another.</summary>
    private IEntityType? TypeToDecide(RowChange change, StoredRow? row)
    {
        var isHierarchy = change.Type.BaseType is not null || change.Type.GetDirectlyDerivedTypes().Any();
        var stored = row is null || !isHierarchy ? change.Type : interpreter.TypeOf(row);
        if (stored == Interpreter.Unknown)
        {
            return null;
        }

        if (stored is IEntityType actual && actual != change.Type && change.Entry is not null)
        {
            Refuse(
                change,
                change.State == EntityState.Deleted ? Names.Delete : Names.Update,
                "the stored row is of another type"
            );
            return null;
        }

        var type = stored as IEntityType ?? change.Type;
        return map.IsGuarded(type) ? type : null;
    }

    private void Create(RowChange change)
    {
        var row = new InMemoryRow(change.Type, change.Entry!.Entity, change.Entry, null);
        var members = IsByMember(Names.Create, change.Type) ? NewValues.SetIn(change).ToList() : [];
        var whole = Ask(QuestionKind.Privilege, Names.Create, change.Type, null);
        if (Holds(whole, row, null) == false)
        {
            Refuse(change, whole, row, null, null);
            return;
        }

        foreach (var member in members)
        {
            var question = Ask(QuestionKind.Member, Names.Create, change.Type, member);
            if (Holds(question, row, null) == false)
            {
                Refuse(change, question, row, null, member);
            }
        }
    }

    private void Delete(RowChange change, IEntityType type, StoredRow row)
    {
        var question = Ask(QuestionKind.Privilege, Names.Delete, type, null);
        if (Holds(question, row, null) == false && _cascades.Deletes(change.Entry!) == false)
        {
            Refuse(change, question, row, null, null);
        }
    }

    private void Update(RowChange change, IEntityType type, StoredRow row)
    {
        var changed = new InMemoryRow(type, change.Entry?.Entity, change.Entry, row)
        {
            Written = change.Written,
            Links = change.Links,
        };
        if (!IsByMember(Names.Update, type))
        {
            var question = Ask(QuestionKind.Change, Names.Update, type, null);
            if (Holds(question, row, changed) == false && OnlyFollowsDelete(change, row) == false)
            {
                Refuse(change, question, row, changed, change.Written.Count == 1 ? change.Written.First() : null);
            }

            return;
        }

        var needsAny = true;
        foreach (var member in change.Written)
        {
            var question = Ask(QuestionKind.Change, Names.Update, type, member);
            var holds = Holds(question, row, changed);
            if (holds != false || _cascades.Clears(change, row, member) != false)
            {
                needsAny = false;
                continue;
            }

            var isUnchanged = _stored.IsUnchanged(change, row, member);
            needsAny &= isUnchanged == true;
            if (isUnchanged == false)
            {
                Refuse(change, question, row, changed, member);
            }
        }

        // A write that changes nothing still needs the privilege, or it could be used to guess at stored values.
        var whole = Ask(QuestionKind.Privilege, Names.Update, type, null);
        if (needsAny && Holds(whole, row, null) == false)
        {
            Refuse(change, whole, row, null, null);
        }
    }

    /// <summary>
    /// Whether the update clears a foreign key to a deleted row, and leaves all else as it is stored.
    /// </summary>
    private bool? OnlyFollowsDelete(RowChange change, StoredRow row)
    {
        var members = change.Written.ToLookup(member => _cascades.Clears(change, row, member));
        if (members.Contains(null))
        {
            return null;
        }

        if (!members.Contains(true))
        {
            return false;
        }

        bool? restIsUnchanged = true;
        foreach (var member in members[false])
        {
            restIsUnchanged &= _stored.IsUnchanged(change, row, member);
        }

        return restIsUnchanged;
    }

    private bool IsByMember(string privilege, IEntityType type)
    {
        if (!_byMember.TryGetValue((privilege, type), out var isByMember))
        {
            isByMember = Roles.ListedMembers(privilege, ClrType.Of(type.ClrType)).Count > 0;
            _byMember[(privilege, type)] = isByMember;
        }

        return isByMember;
    }

    private (Question Question, Condition Lowered) Ask(
        QuestionKind kind,
        string privilege,
        IEntityType type,
        IPropertyBase? member
    )
    {
        if (!_questions.TryGetValue((kind, privilege, type, member), out var known))
        {
            var question = Roles.About(
                kind,
                privilege,
                ClrType.Of(type.ClrType),
                member is null ? [] : MemberNames.Of(member)
            );
            known = (question, Roles.Plan(question).Lowered(interpreter.Schema));
            _questions[(kind, privilege, type, member)] = known;
        }

        return known;
    }

    private bool? Holds((Question, Condition Lowered) question, object row, InMemoryRow? changed)
    {
        if (question.Lowered is Truth truth)
        {
            return truth.Holds;
        }

        var answer = interpreter.Decide(question.Lowered, row, changed);

        // A row that is not there passes no rule that reads it, whatever a `not` makes of its missing values.
        return row is StoredRow { Found: false } ? false : answer;
    }

    private void Refuse(
        RowChange change,
        (Question Question, Condition) asked,
        object row,
        InMemoryRow? changed,
        IPropertyBase? member
    ) =>
        _refused.Add(() =>
        {
            var labelled = Roles.Plan(asked.Question with { Explained = true }).Lowered(interpreter.Schema);
            var rules = interpreter.Over(row, () =>
                interpreter.Binding(1, changed, null, () => new Tracer(interpreter, mostParts: 0).Rules(labelled))
            );
            return Refusal(
                change,
                new Explanation(asked.Question.Name, change.Type.ShortName(), allowed: false, rules),
                member
            );
        });

    private void Refuse(RowChange change, string privilege, string because) =>
        _refused.Add(() =>
            Refusal(change, new Explanation(privilege, change.Type.ShortName(), allowed: false, [], because), null)
        );

    private static Refusal Refusal(RowChange change, Explanation explanation, IPropertyBase? member) =>
        new(
            explanation,
            change.Type.ClrType,
            change.Key?.Values.Shown ?? NewValues.KeyOf(change.Entry!),
            member is null ? null : MemberNames.Of(member)[0]
        );
}
