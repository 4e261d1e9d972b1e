using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;
using Charter.Tests.Conferences;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Language;

/// <summary>
/// Shapes that would hang or overflow a naive loader. Each is either refused with its limit named, or works.
/// </summary>
public class LimitTests
{
    private static readonly Dictionary<string, (string Limit, Func<string> Text)> Refused = new()
    {
        ["brackets"] = ("64 levels", () => ReadTalkIf(Repeat(65, _ => "(") + "true" + Repeat(65, _ => ")"))),
        ["open brackets"] = ("64 levels", () => ReadTalkIf(new string('(', 1_000_000))),
        ["nots"] = ("64 levels", () => ReadTalkIf(Repeat(100_000, _ => "not ") + "true")),
        ["lists"] = ("64 levels", () => ReadTalkIf("Id in " + new string('[', 100_000))),
        ["lambdas"] = ("64 levels", () => ReadTalkIf(Repeat(10_000, _ => "Speakers.any(s => "))),
        ["a long path"] = ("64 levels", () => ReadTalkIf("Conference" + Repeat(100_000, _ => ".Parent"))),
        ["long paths in lambdas"] = ("512 levels", () =>
            ReadTalkIf(
                "Conference.any(c => "
                    + Repeat(62, _ => "c" + Repeat(62, _ => ".Parent") + ".any(c => ")
                    + "true"
                    + new string(')', 63)
            )
        ),
        ["a wide condition"] = ("100,000 nodes", () => ReadTalkIf(Repeat(30_000, i => $"Seats > {i} or ") + "false")),
        ["relations that double"] = ("100,000 nodes", () =>
            $"resource Conference {{ {Repeat(60, i => $"relation r{i} = r{i + 1} of Parent or not r{i + 1} ")} "
            + $"relation r60 = Published }}"
        ),
        ["recursion that branches"] = ("100,000 nodes", () =>
            "resource Conference { allow read if can read Parent up to 32 and can read Parent.Parent up to 32 }"
        ),
        ["a chain of relations"] = ("512 levels", () =>
            $"resource Talk {{ {Repeat(20_000, i => $"relation r{i} = r{i + 1} ")} relation r20000 = true }}"
        ),
        ["a chain of cans"] = ("512 levels", () =>
            $"resource Talk {{ {Repeat(20_000, i => $"allow p{i} if can p{i + 1} this ")} allow p20000 }}"
        ),
        ["a ring of bounded relations"] = ("limit of", () =>
            $"resource Conference {{ "
            + $"{Repeat(12, i => $"relation r{i} = {Repeat(12, j => $"r{j} of Parent up to 32 or ")} Published ")} }}"
        ),
        ["steps in any order"] = ("limit of", () =>
            $"resource Talk {{ "
            + $"{Repeat(12, i => $"relation r{i} = {Repeat(12, j => $"r{j} of this up to 3 or ")} false ")} }}"
        ),
        ["rules that share a large relation"] = ("too large", () =>
            $"resource Talk {{ relation big = {Repeat(10_000, i => $"Seats > {i} or ")} "
            + $"false {Repeat(10_000, i => $"allow read if Id == {i} and big ")} }}"
        ),
        ["a ring of roles"] = ("include each other", () =>
            Repeat(50_000, i => $"role r{i} {{ includes r{(i + 1) % 50_000}, r0 }} ")
        ),
        ["privileges times privileges"] = ("100,000 inclusions", () =>
            $"privilege a{Repeat(20_000, i => $", a{i}")} includes b{Repeat(20_000, i => $", b{i}")}"
        ),
        ["resources times rules"] = ("too large", () =>
            $"context {Contexts(5_000)} resource {Contexts(5_000)} {{ {Repeat(5_000, _ => "allow read ")} }}"
        ),
        ["resources times relations"] = ("too large", () =>
            $"context {Contexts(5_000)} resource {Contexts(5_000)} {{ {Repeat(5_000, i => $"relation r{i} = true ")} }}"
        ),
        ["resources times inclusions"] = ("too large", () =>
            $"context {Contexts(9_000)} privilege p0 on {Contexts(9_000)} "
            + $"includes p1 {Repeat(50_000, i => $"privilege p{i + 1} includes p{i + 2} ")}"
        ),
        ["resources times hierarchy"] = ("too large", () =>
            $"context {Contexts(5_000)} {Repeat(50_000, i => $"privilege p{i} includes p{i + 1} ")} "
            + $"resource {Contexts(5_000)} {{ allow read if can p0 this }}"
        ),
        ["resources times then"] = ("too large", () =>
            $"context {Contexts(9_000)} privilege p0 includes update "
            + $"{Repeat(50_000, i => $"privilege p{i + 1} includes p{i} ")} resource {Contexts(9_000)} {{ "
            + $"allow update then true }}"
        ),
        ["usings times names"] = ("too large", () =>
            $"{Repeat(50_000, i => $"using N{i} ")} context {Contexts(9_000)}"
        ),
        ["many resources"] = ("10,000 resources", () => $"context {Contexts(200_000)}"),
        ["many errors"] = ("more than 1,000 errors", () =>
            Repeat(100_000, i => $"role r{i} {{ includes x{i} allow read on T{i} }} ")
        ),
        ["noise"] = ("more than 1,000 errors", () => Repeat(1_000_000, _ => "$%")),
    };

    private static readonly Dictionary<string, Func<string>> Working = new()
    {
        ["brackets"] = () =>
            ReadTalkIf(Repeat(64, i => $"(Id == {i + 9} or Id > 0 and ") + "true" + Repeat(64, _ => ")")),
        ["a long path"] = () => ReadTalkIf("not Conference" + Repeat(60, _ => ".Parent") + ".Archived"),
        ["the largest bound"] = () =>
            "role anyone { allow read on Talk if can read Conference allow read on Conference if Published "
            + "or can read Parent up to 32 }",
        ["a chain of roles"] = () =>
            $"role member {{ includes r0 }} {Repeat(50_000, i => $"role r{i} {{ includes r{i + 1} }} ")} "
            + $"role r50000 {{ allow read on Talk }}",
        ["a chain of privileges"] = () =>
            $"{Repeat(50_000, i => $"privilege p{i} includes p{i + 1} ")} privilege p50000 includes read "
            + $"role member {{ allow p0 on Talk }}",
        ["a chain of relations"] = () =>
            $"resource Talk {{ allow read if r0 "
            + $"{Repeat(100, i => $"relation r{i} = Id == {i + 9} or Id > 0 and r{i + 1} ")} "
            + $"relation r100 = true }}",
        ["many rules"] = () =>
            $"resource Talk {{ {Repeat(10_000, i => $"allow read if Id >= {i} and Seats > {i} ")} }}",
        ["many members"] = () =>
            $"privilege update includes read resource Talk {{ "
            + $"{Repeat(500, i => $"allow update(Title) if Id == {i} deny update(Title) if Id == {i + 9} ")} }}",
        ["resources times a template"] = () =>
            $"context {Contexts(9_000)} resource * {{ relation mine = Owner == user }} "
            + $"resource {Contexts(9_000)} {{ relation mine = true }} role member {{ allow read on Talk if mine "
            + $"deny delete on * if mine }}",
    };

    public static TheoryData<string> RefusedShapes => [.. Refused.Keys];

    public static TheoryData<string> WorkingShapes => [.. Working.Keys];

    [Theory]
    [MemberData(nameof(RefusedShapes))]
    public void A_shape_past_a_limit_is_refused(string shape)
    {
        var errors = OnSmallStack(() => Errors(Refused[shape].Text()));

        Assert.Contains(errors, error => error.Message.Contains(Refused[shape].Limit, StringComparison.Ordinal));
        Assert.InRange(errors.Count, 1, 1_001);
    }

    [Theory]
    [MemberData(nameof(WorkingShapes))]
    public void A_shape_within_the_limits_is_checked_explained_and_filtered(string shape) =>
        Assert.True(
            OnSmallStack(() =>
            {
                var world = new World();
                var access = Load(Working[shape]()).For(world.Ann);
                return access.Can("read", world.Talks[0])
                    && access.Explain("read", world.Talks[0]).DecidingRule?.Holds == true
                    && access.Filter<Talk>("read").Compile()(world.Talks[0]);
            })
        );

    [Fact]
    public void Resources_times_templates_end_without_types() =>
        Assert.True(
            OnSmallStack(() =>
            {
                var text =
                    $"resource * {{ {Repeat(300, i => $"relation r{i} = A{i} ")} }} resource {Contexts(9_000)} "
                    + $"{{ allow read if r0 }} role a {{ deny read on * if B }}";
                var diagnostics = new DiagnosticBag();
                PolicyCompiler.Compile([new SourceFile("policy", text)], null, diagnostics);
                return diagnostics.ToList().All(error => error.Code == Codes.TooLarge);
            })
        );

    private static string Repeat(int count, Func<int, string> part) =>
        string.Concat(Enumerable.Range(0, count).Select(part));

    private static string Contexts(int count) => string.Join(", ", Enumerable.Range(0, count).Select(i => $"c{i}"));
}
