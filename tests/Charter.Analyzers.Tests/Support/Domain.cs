using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Tests.Support;

/// <summary>
/// A library with the conference model, and with types that reflection and the compiler describe differently.
/// </summary>
internal static class Domain
{
    private const string Oddities = """
        namespace Charter.Tests.Conferences
        {
            public interface INamed : IOwned { string Name { get; } }
            public readonly record struct Code(int Value);
            public class Entity<TKey> { public TKey Key { get; set; } = default!; public const int Inherited = 1; public string Hidden => ""; }
            public class Odd : Entity<Guid>
            {
                public const string? Nothing = null;
                public static int Mutable = 1;
                public static readonly DateTime Launch = DateTime.UnixEpoch;
                public int Field;
                public new int Hidden => 0;
                internal int Internal => 0;
                public int WriteOnly { private get; set; }
                public int this[int i] => i;
                public Span<int> Span => default;
                public ref int Reference => ref Field;
                public char Letter { get; set; }
                public nint Native { get; set; }
                public decimal? Price { get; set; }
                public Code? Code { get; set; }
                public (int Left, int Right) Pair { get; set; }
                public dynamic Anything { get; set; } = 1;
                public byte[] Bytes { get; set; } = [];
                public int?[] Numbers { get; set; } = [];
                public Dictionary<string, Talk> Map { get; set; } = [];
                public IEnumerable<INamed> Named { get; set; } = [];
                public TimeOnly Time { get; set; }
                public TimeSpan Length { get; set; }
                public DateTimeOffset? At { get; set; }
                public DayOfWeek Day { get; set; }
                public Entity<int>? Generic { get; set; }
                public class Inner { public bool Open { get; set; } }
            }
        }
        namespace Left { public class Twin { public bool Open { get; set; } } }
        namespace Right { public class Twin; }
        """;

    public static byte[] Image { get; } = Project.Emit(Project.Compile("Conferences.Domain", [ReadModel(), Oddities]));

    public static MetadataReference Reference { get; } = MetadataReference.CreateFromImage(Image);

    private static string ReadModel()
    {
        using var reader = new StreamReader(typeof(Domain).Assembly.GetManifestResourceStream("Model.cs")!);
        return reader.ReadToEnd();
    }
}
