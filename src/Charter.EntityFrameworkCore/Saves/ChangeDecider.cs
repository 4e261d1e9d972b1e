using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Syntax;
using Charter.Plans;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>A change that the policy does not allow.</summary>
/// <param name="Change">Null for an owned row without its owner.</param>
/// <param name="Explain">Gives the refusal, with a circumstance to add to it. It may request facts.</param>
internal sealed record RefusedChange(RowChange? Change, Func<string?, Refusal> Explain)
{
    /// <summary>True when the user may read the row, and the change would leave it as it is.</summary>
    public bool ChangesNothing { get; init; }

    /// <summary>True when what the context loaded is no longer there.</summary>
    public bool IsGone { get; init; }
}

/// <summary>
/// Decides each change of a save. While facts are outstanding its answer is provisional, and it is asked again.
/// </summary>
internal sealed class ChangeDecider(RowInterpreter interpreter, ChangeSet changes, ContextBinding binding)
{
    private readonly Cascades _cascades = new(interpreter, changes);
    private readonly StoredValues _stored = new(interpreter);
    private readonly RowQuestions _questions = new(interpreter);
    private readonly List<RefusedChange> _refused = [];

    public List<RefusedChange> Refused()
    {
        _refused.Clear();
        _cascades.Reset();
        foreach (var member in changes.Ownerless)
        {
            const string Because = "an owned row is saved without its owner; load or attach that too";
            var type = member.DeclaringEntityType;
            var explanation = new Explanation(Names.Update, type.ShortName(), allowed: false, [], Because);
            _refused.Add(new RefusedChange(null, _ => new Refusal(explanation, type.ClrType, null, member.Name)));
        }

        foreach (var change in changes.Changes)
        {
            Decide(change, RowOf(change));
        }

        return _refused;
    }

    /// <summary>Null for a row that the save adds.</summary>
    public StoredRow? RowOf(RowChange change) =>
        change.Key is var (key, values) ? interpreter.RecordRow(change.Type, key, values) : null;

    private static object? KeyOf(RowChange change) => change.Key?.Values.Shown ?? NewValues.KeyOf(change.Entry!);

    private static List<IPropertyBase> Unstamped(IEnumerable<IPropertyBase> members) =>
        [.. members.Where(member => !AppMembers.IsStampedOnUpdate(member))];

    private void Decide(RowChange change, StoredRow? row)
    {
        if (TypeToDecide(change, row) is not { } type)
        {
            return;
        }

        if (!_stored.AreOwnParts(change, row))
        {
            var wereLoaded = change.StoredParts.All(binding.Tracked.WasLoaded) && WasLoaded(change);
            Refuse(
                change,
                Names.Update,
                "it changes an owned or link row that is stored as part of another",
                wereLoaded
            );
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
            UpdateOrSoftDelete(change, type, row);
        }
    }

    /// <summary>The stored row's type, if it is known and guarded. An attached object may claim another.</summary>
    private IEntityType? TypeToDecide(RowChange change, StoredRow? row)
    {
        var stored = row is null ? change.Type : _stored.TypeOf(row, change.Type);
        if (stored == Interpreter.Unknown)
        {
            return null;
        }

        if (stored is IEntityType actual && actual != change.Type && change.Entry is not null)
        {
            var privilege = change.State == EntityState.Deleted ? Names.Delete : Names.Update;
            Refuse(change, privilege, "the stored row is of another type", isGone: false);
            return null;
        }

        var type = stored as IEntityType ?? change.Type;
        return binding.Map.IsGuarded(type) ? type : null;
    }

    private void Create(RowChange change)
    {
        var row = new InMemoryRow(change.Type, change.Entry!.Entity, change.Entry, null);
        var whole = new RowQuestion(QuestionKind.Privilege, Names.Create, change.Type, row);
        if (Demand(change, whole) == false || !_questions.ListsMembers(Names.Create, change.Type))
        {
            return;
        }

        foreach (var member in NewValues.SetIn(change).Where(member => !AppMembers.IsStampedOnCreate(member)))
        {
            Demand(change, whole with { Kind = QuestionKind.Member, Member = member });
        }
    }

    private void Delete(RowChange change, IEntityType type, StoredRow row)
    {
        var question = new RowQuestion(QuestionKind.Privilege, Names.Delete, type, row);
        if (_questions.Holds(question) == false && _cascades.Deletes(change.Entry!) == false)
        {
            Refuse(change, question);
        }
    }

    private void UpdateOrSoftDelete(RowChange change, IEntityType type, StoredRow row)
    {
        var marks = change
            .Written.OfType<IProperty>()
            .Where(column => AppMembers.MeansDeleted(column, change.Entry!.Property(column).CurrentValue))
            .ToList();
        var deletes = !_stored.AreUnchanged(change, row, marks);
        if (deletes == false)
        {
            Update(change, type, row, change.Written);
        }
        else if (deletes == true)
        {
            Demand(change, new RowQuestion(QuestionKind.Privilege, Names.Delete, type, row));
            HashSet<IPropertyBase> rest = [.. change.Written.Except(marks)];
            if (_stored.AreUnchanged(change, row, Unstamped(rest)) == false)
            {
                Update(change, type, row, rest);
            }
        }
    }

    private void Update(RowChange change, IEntityType type, StoredRow row, HashSet<IPropertyBase> written)
    {
        var changed = new InMemoryRow(type, change.Entry?.Entity, change.Entry, row)
        {
            Written = written,
            Links = change.Links,
        };
        var question = new RowQuestion(QuestionKind.Change, Names.Update, type, row, changed);
        if (_questions.ListsMembers(Names.Update, type))
        {
            UpdateMembers(change, row, question);
        }
        else if (_questions.Holds(question) == false && OnlyFollowsDelete(change, row, question) == false)
        {
            RefuseWholeUpdate(change, row, question with { Member = written.Count == 1 ? written.First() : null });
        }
    }

    private void UpdateMembers(RowChange change, StoredRow row, RowQuestion update)
    {
        var written = update.Changed!.Written!;
        var members = Unstamped(written);
        var needsAny = true;
        foreach (var member in members)
        {
            var question = update with { Member = member };
            if (_questions.Holds(question) != false || FollowsDelete(change, row, question) != false)
            {
                needsAny = false;
                continue;
            }

            var isUnchanged = _stored.IsUnchanged(change, row, member);
            needsAny &= isUnchanged == true;
            if (isUnchanged == false)
            {
                Refuse(change, question);
            }
        }

        if (!needsAny)
        {
            return;
        }

        // A write that changes nothing still needs the privilege, or it could be used to guess at stored values.
        var whole = update with { Kind = QuestionKind.Privilege, Changed = null };
        if (_questions.Holds(whole) == false)
        {
            RefuseWholeUpdate(change, row, whole);
        }
        else if (members.Count < written.Count)
        {
            Demand(change, update with { Kind = QuestionKind.UndeniedChange });
        }
    }

    /// <summary>
    /// Whether the question's member is a foreign key that becomes null because its target is deleted.
    /// </summary>
    private bool? FollowsDelete(RowChange change, StoredRow row, RowQuestion question)
    {
        // The database would make the first kind of change unasked, and CascadeCheck looks for denies of those.
        var byDatabase = _cascades.Clears(change, row, question.Member!, DeleteBehavior.SetNull);
        var byClient = _cascades.Clears(change, row, question.Member!, DeleteBehavior.ClientSetNull);
        return byClient == false
            ? byDatabase
            : byClient & _questions.Holds(question with { Kind = QuestionKind.UndeniedChange });
    }

    /// <summary>
    /// Whether the update clears a foreign key to a deleted row, and leaves all else as it is stored.
    /// </summary>
    private bool? OnlyFollowsDelete(RowChange change, StoredRow row, RowQuestion update)
    {
        var members = update.Changed!.Written!.ToLookup(member =>
            FollowsDelete(change, row, update with { Member = member })
        );
        if (members.Contains(null))
        {
            return null;
        }

        return members.Contains(true) ? _stored.AreUnchanged(change, row, Unstamped(members[false])) : false;
    }

    private bool? Demand(RowChange change, RowQuestion question)
    {
        var holds = _questions.Holds(question);
        if (holds == false)
        {
            Refuse(change, question);
        }

        return holds;
    }

    private void RefuseWholeUpdate(RowChange change, StoredRow row, RowQuestion question)
    {
        var changesNothing = _stored.AreUnchanged(change, row, change.Written);
        if (changesNothing != false)
        {
            changesNothing &= _questions.Holds(new RowQuestion(QuestionKind.Privilege, Names.Read, question.Type, row));
        }

        Refuse(change, question, changesNothing == true);
    }

    private void Refuse(RowChange change, RowQuestion question, bool changesNothing = false) =>
        _refused.Add(
            new RefusedChange(change, circumstance => _questions.Explain(question, KeyOf(change), circumstance))
            {
                ChangesNothing = changesNothing,
                IsGone = question.Row is StoredRow { Found: false } && WasLoaded(change),
            }
        );

    private void Refuse(RowChange change, string privilege, string because, bool isGone)
    {
        var explanation = new Explanation(privilege, change.Type.ShortName(), allowed: false, [], because);
        var refusal = new Refusal(explanation, change.Type.ClrType, KeyOf(change));
        _refused.Add(new RefusedChange(change, _ => refusal) { IsGone = isGone });
    }

    // Of a key that the caller made up, it must not show whether the row is absent or forbidden.
    private bool WasLoaded(RowChange change) => change.Entry is not null && binding.Tracked.WasLoaded(change.Entry);
}
