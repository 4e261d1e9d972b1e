using System.Collections;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Reference;

namespace Charter.EntityFrameworkCore.Tests.RandomPolicies;

/// <summary>
/// Makes random changes, each in a transaction that is rolled back, and compares the guard's verdict with the reference
/// evaluator's.
/// </summary>
public class RandomSaveTests
{
    private int _allowed;
    private int _refused;

    [DatabaseTheory]
    public void Updates_agree_with_the_reference(Provider provider) => Run(provider, "update", policies: 25, Update);

    [DatabaseTheory]
    public void Creates_agree_with_the_reference(Provider provider) => Run(provider, "create", policies: 15, Create);

    [DatabaseTheory]
    public void Deletes_agree_with_the_reference(Provider provider) => Run(provider, "delete", policies: 10, Delete);

    private static Change? Update(Trial trial, Random random, ReferenceEvaluator reference)
    {
        var rows = trial.World.Of(trial.Question.Type);
        var open = rows.Where(row => reference.Can("update", row)).ToList();
        var stored = random.Pick(open.Count > 0 && random.Chance(0.7) ? open : rows);
        var changed = Rows.Shallow(stored);
        var members = Scramble(trial.World, random, changed, most: 4)
            .Where(member => !AreSame(stored, changed, member))
            .ToList();
        if (members.Count == 0)
        {
            return null;
        }

        Apply(trial.Db, random, changed, trial.Db.Find(stored.GetType(), stored.Id)!, members);
        var refused = members
            .Where(member => !reference.CanUpdate(stored, changed, member.Name))
            .Select(member => member.Name)
            .ToList();
        return new Change($"Changing {Describe(changed, members)}", refused.Count == 0, refused);
    }

    private static Change Create(Trial trial, Random random, ReferenceEvaluator reference)
    {
        var type = trial.Question.Type;
        var (row, added) = (New(type), New(type));
        var members = Scramble(trial.World, random, row, most: 6)
            .Where(member => !AreSame(New(type), row, member))
            .ToList();
        if (row is Doc { Author: null })
        {
            Schema.Set(row, nameof(Doc.Author), random.Pick(trial.World.Of(typeof(Person))));
            members.Add(Schema.Members(type).Single(member => member.Name == nameof(Doc.Author)));
        }

        Apply(trial.Db, random, row, added, members);
        trial.Db.Add(added);
        var refused = members.Select(member => member.Name).Where(member => !reference.CanCreate(row, member)).ToList();
        return new Change(
            $"Creating {Describe(row, members)}",
            refused.Count == 0 && reference.Can("create", row),
            refused
        );
    }

    private static Change Delete(Trial trial, Random random, ReferenceEvaluator reference)
    {
        var row = random.Pick(trial.World.Of(trial.Question.Type));
        trial.Db.Remove(random.Chance(0.5) ? trial.Db.Find(row.GetType(), row.Id)! : New(row.GetType(), row.Id));
        return new Change($"Deleting {Rows.Describe(row)}", reference.Can("delete", row), []);
    }

    private static IEntity New(Type type, int id = 100)
    {
        var row = (IEntity)Activator.CreateInstance(type)!;
        row.Id = id;
        return row;
    }

    private static List<Member> Scramble(RandomWorld world, Random random, IEntity row, int most)
    {
        var members = random.Several(Schema.Writable(row.GetType()), 1, most).ToList();
        members.ForEach(member => Schema.Set(row, member.Name, world.Draw(random, row.GetType(), member)));
        return members;
    }

    // Makes the same changes to an object of the context. A reference is set now by key, now by object.
    private static void Apply(DbContext db, Random random, IEntity source, object target, List<Member> members)
    {
        foreach (var member in members)
        {
            var value = Schema.Get(source, member.Name);
            if (member.IsCollection)
            {
                if (db.Entry(target) is { State: not EntityState.Detached } entry)
                {
                    entry.Collection(member.Name).Load();
                }

                var links = (IList)Schema.Get(target, member.Name)!;
                links.Clear();
                ((IList)value!).Cast<IEntity>().ToList().ForEach(linked => links.Add(db.Find(member.Type, linked.Id)));
            }
            else if (member.IsEntity && (value is null || random.Chance(0.5)))
            {
                target.GetType().GetProperty(member.Name + "Id")!.SetValue(target, (value as IEntity)?.Id);
            }
            else
            {
                target
                    .GetType()
                    .GetProperty(member.Name)!
                    .SetValue(target, value is IEntity related ? db.Find(member.Type, related.Id) : value);
            }
        }
    }

    private static bool AreSame(IEntity left, IEntity right, Member member) =>
        Text(Schema.Get(left, member.Name)) == Text(Schema.Get(right, member.Name));

    private static string Describe(IEntity row, List<Member> members) =>
        $"{Rows.Describe(row)} with {string.Join(", ", members.Select(member => $"{member.Name} = {Text(Schema.Get(row, member.Name))}"))}";

    private static string Text(object? value) =>
        value switch
        {
            null => "null",
            IEntity row => Rows.Describe(row),
            IList list => $"[{string.Join(", ", list.Cast<object>().Select(Text).Order())}]",
            _ => $"'{value}'",
        };

    private void Run(
        Provider provider,
        string privilege,
        int policies,
        Func<Trial, Random, ReferenceEvaluator, Change?> prepare
    )
    {
        RandomSite.Run(provider, guardsReads: false, policies, questionsPerPolicy: 6, privilege, trial =>
        {
            using var rolledBack = trial.Db.Database.BeginTransaction();
            return
                prepare(trial, new Random(trial.Seed), new ReferenceEvaluator(trial.Tree, trial.Question.User))
                    is { } change
                ? Save(trial.Db, change)
                : null;
        });

        var total = _allowed + _refused;
        Assert.True(
            total < 50 || Math.Min(_allowed, _refused) * 5 >= total,
            $"{_allowed} saves were allowed and {_refused} refused, which is too one-sided."
        );
    }

    private string? Save(DbContext db, Change change)
    {
        try
        {
            db.SaveChanges();
            _allowed++;
            return change.IsAllowed
                ? null
                : $"{change.Text} was saved, but the reference evaluator refuses [{string.Join(", ", change.RefusedMembers)}].";
        }
        catch (AccessDeniedException denied)
        {
            // A refusal without a member is about the whole row.
            _refused++;
            var named = denied
                .Refusals.Select(refusal => refusal.Member is [.. var reference, 'I', 'd'] ? reference : refusal.Member)
                .ToHashSet();
            return !change.IsAllowed && (named.Contains(null) || named.SetEquals(change.RefusedMembers))
                ? null
                : $"{change.Text}: the reference evaluator refuses [{string.Join(", ", change.RefusedMembers)}], but the guard says: {denied.Message}";
        }
    }

    private sealed record Change(string Text, bool IsAllowed, IReadOnlyList<string> RefusedMembers);
}
