using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public sealed record Keeper(int Id, string Login = "")
{
    public string Motto { get; init; } = "";
    public List<string> StateList { get; init; } = [];
}

public sealed record Shelf(int Id, bool Open, int Height);

public sealed record Seal(int Id, bool Intact, int Strength);

public sealed class Box
{
    public const string StateOpen = "open";
    public const string KindsFirst = "small";
    public static readonly string[] Kinds = [KindsFirst, "large"];
    public static readonly TimeSpan Grace = TimeSpan.FromHours(1);

    public int Id { get; init; }
    public string? State { get; init; }
    public string? Kind { get; init; }
    public string? Notes { get; init; }
    public List<string> Tags { get; init; } = [];
    public List<string> TagList { get; init; } = [];
    public TimeSpan Lifetime { get; init; }
    public int KeeperId { get; init; }
    public DateTime? PackedAt { get; init; }
    public Shelf? Shelf { get; init; }
    public List<Seal> Seals { get; init; } = [];
}

/// <summary>Imports a rule for reading boxes, which everybody holds.</summary>
internal static class Depot
{
    public static Imported Import(string pairs) =>
        Imported.Roles($"role(:guest) {{ has_permission_on(:boxes, to: :read) {{ if_attribute {pairs} }} }}");

    public static PolicyBuilder<Keeper> Load(Imported imported) =>
        Policy.For<Keeper>(_ => []).AddTypes(typeof(Box), typeof(Shelf), typeof(Seal)).AddText(imported.Text);
}
