using System.Collections;
using Charter.TestSupport.RandomPolicies.Generation;

namespace Charter.TestSupport.RandomPolicies.Model;

/// <summary>Random rows in memory, rich in nulls, with every reference and collection filled.</summary>
public sealed class RandomWorld
{
    private static readonly string[][] RoleSets =
    [
        [],
        ["member"],
        ["EDITOR"],
        ["branch admin"],
        ["member", "editor"],
        ["stranger"],
        ["guest", "Branch Admin"],
        ["Member", "stranger"],
    ];

    public RandomWorld(int seed)
    {
        var random = new Random(seed);
        Rows =
        [
            .. Numbered(RoleSets.Length, id => new Person { Roles = [.. RoleSets[id - 1]] }),
            .. Numbered(6, _ => new Team()),
            .. Numbered(12, _ => new Folder()),
            .. Numbered(18, id => (id % 3) switch
                {
                    0 => new Doc(),
                    1 => new Memo(),
                    _ => new Contract(),
                }),
        ];

        foreach (var row in Rows)
        {
            foreach (var member in Schema.Members(row.GetType()).Where(member => !member.IsKey && !IsInverse(member)))
            {
                Schema.Set(row, member.Name, Draw(random, row.GetType(), member));
            }
        }

        ShapeFolders();
        FillInverses();
    }

    public IReadOnlyList<IEntity> Rows { get; }

    /// <summary>Every person, and null for the visitor who is not signed in.</summary>
    public IReadOnlyList<Person?> Users => [null, .. Rows.OfType<Person>()];

    /// <summary>The rows of a type and of those derived from it, by ascending key.</summary>
    public IReadOnlyList<IEntity> Of(Type type) => [.. Rows.Where(type.IsInstanceOfType)];

    /// <summary>A random value for a member of a type.</summary>
    public object? Draw(Random random, Type type, Member member)
    {
        var values = member.IsEntity ? Of(member.Type) : Domain.Values(member.Type);
        if (!member.IsCollection)
        {
            return member.IsNullable && random.Chance(0.3) ? null : random.Pick(values);
        }

        var list = (IList)Activator.CreateInstance(type.GetProperty(member.Name)!.PropertyType)!;
        foreach (var value in random.Several(values, 0, 3))
        {
            list.Add(member is { IsEntity: false, IsNullable: true } && random.Chance(0.3) ? null : value);
        }

        return list;
    }

    private static bool IsInverse(Member member) =>
        member.Name is nameof(Team.People) or nameof(Team.Folders) or nameof(Folder.Children) or nameof(Folder.Docs);

    private static IEnumerable<IEntity> Numbered(int count, Func<int, IEntity> create) =>
        Enumerable
            .Range(1, count)
            .Select(id =>
            {
                var row = create(id);
                row.Id = id;
                return row;
            });

    // Whatever the seed, recursion meets a chain longer than any bound (5, 4, 3, 2, 1), a cycle (6, 7) and a loop (8).
    private void ShapeFolders()
    {
        var folders = Of(typeof(Folder));
        int?[] parents = [null, 1, 2, 3, 4, 7, 6, 8];
        foreach (var (folder, parent) in folders.Zip(parents))
        {
            Schema.Set(folder, nameof(Folder.Parent), folders.SingleOrDefault(other => other.Id == parent));
        }
    }

    private void FillInverses()
    {
        foreach (var row in Rows)
        {
            switch (row)
            {
                case Person person:
                    person.Teams.ForEach(team => team.People.Add(person));
                    break;
                case Folder folder:
                    folder.Team?.Folders.Add(folder);
                    folder.Parent?.Children.Add(folder);
                    break;
                case Doc doc:
                    doc.Folder?.Docs.Add(doc);
                    break;
            }
        }
    }
}
