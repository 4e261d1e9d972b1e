using Charter.Tests.Compatibility.Format1;
using Microsoft.Extensions.Time.Testing;

namespace Charter.Tests.Compatibility;

/// <summary>Reads the files in <c>Format1</c>.</summary>
internal static class Frozen
{
    public static Policy<Curator> Policy { get; } = Load("roles.charter", "conditions.charter");

    public static Policy<ClaimsUser> ClaimsPolicy { get; } =
        Charter
            .Policy.For<ClaimsUser>(user => user.Roles)
            .AddFile(PathOf("claims.charter"))
            .AddTypesFrom(typeof(Museum).Assembly)
            .Build();

    public static Policy<Curator> Load(params string[] files) =>
        files
            .Aggregate(Charter.Policy.For<Curator>(user => user.Roles), (builder, file) =>
                builder.AddFile(PathOf(file))
            )
            .Relation<Exhibit>("supplied", (exhibit, user) => exhibit.Price > 100)
            .UseTimeProvider(new FakeTimeProvider(Museum.Now))
            .Build();

    /// <summary>A table's rows, without comments and with single spaces.</summary>
    public static TheoryData<string> Rows(string table) =>
        new(
            File.ReadLines(PathOf(table))
                .Select(line => string.Join(' ', line.Split('#')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries)))
                .Where(row => row.Length > 0)
        );

    private static string PathOf(string file) =>
        Path.Combine(AppContext.BaseDirectory, "Compatibility", "Format1", file);
}
