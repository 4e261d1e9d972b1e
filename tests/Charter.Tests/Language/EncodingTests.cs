using System.Text;
using Charter.Tests.Conferences;

namespace Charter.Tests.Language;

public sealed class EncodingTests : IDisposable
{
    private const string Text = "# Räume\nrole anyone {\n  allow read on Talk if Room == \"Café 😀\" # only there\n}\n";

    private readonly string _path = Path.GetTempFileName();

    public static TheoryData<string, bool, string> Forms { get; } =
        FormsOf(["utf-8", "utf-16LE", "utf-16BE"], ["\n", "\r\n", "\r", "\u2028"]);

    public void Dispose() => File.Delete(_path);

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_of_a_file_means_the_same(string encoding, bool mark, string lineEnd)
    {
        byte[] Bytes(string text) =>
            Encoding.GetEncoding(encoding).GetBytes((mark ? "\uFEFF" : "") + text.Replace("\n", lineEnd));

        var policy = Load(Bytes(Text));
        var error = ErrorOf(Bytes(Text.Replace("Room", "Rom")));

        Assert.True(policy.For(null).Can("read", new Talk { Room = "Café 😀" }));
        Assert.False(policy.For(null).Can("read", new Talk { Room = "Cafe 😀" }));
        Assert.Equal(Policies.Load(Text).Version, policy.Version);
        Assert.Equal((_path, 3, 25), (error.File, error.Line, error.Column));
    }

    [Theory]
    [InlineData("iso-8859-1", false)]
    [InlineData("utf-32LE", true)]
    [InlineData("utf-32LE", false)]
    [InlineData("utf-32BE", true)]
    public void Another_encoding_is_refused(string encoding, bool mark)
    {
        var error = ErrorOf(Encoding.GetEncoding(encoding).GetBytes((mark ? "\uFEFF" : "") + Text));

        Assert.Equal(("CHR0002", 1, "Save it as UTF-8."), (error.Code, error.Line, error.Suggestion));
    }

    [Fact]
    public void The_error_points_at_the_first_byte_that_is_not_text()
    {
        var error = ErrorOf([.. "role a { }\n# caf"u8, 0xE9, .. "\n"u8]);

        Assert.Equal((2, 6, "# caf"), (error.Line, error.Column, error.SourceLine));
    }

    [Theory]
    [InlineData("Room\u00A02", "U+00A0")]
    [InlineData("Cafe\u0301", "U+0301")]
    public void Text_that_only_looks_ordinary_gets_a_warning_unless_it_is_escaped(string room, string character)
    {
        var warning = Assert.Single(Policies.Load(Policies.ReadTalkIf($"Room == \"{room}\"")).Warnings);

        Assert.Equal(("CHR0600", 50), (warning.Code, warning.Column));
        Assert.Contains(character, warning.Message);
        Assert.Empty(Policies.Load(Policies.ReadTalkIf($"Room == \"\\u{character[2..]}\"")).Warnings);
    }

    [Fact]
    public void An_empty_file_allows_nothing() => Assert.False(Load([]).For(new Account()).Can("read", new Talk()));

    [Fact]
    public void A_missing_file_and_a_folder_are_both_reported() =>
        Assert.Equal(
            ["CHR0001", "CHR0001"],
            Assert
                .Throws<PolicyException>(
                    Policies.Builder().AddFile(_path + ".missing").AddFile(Path.GetTempPath()).Build
                )
                .Diagnostics.Select(d => d.Code)
        );

    [Fact]
    public void A_file_past_the_limit_is_refused_and_one_at_it_is_read()
    {
        var bytes = Encoding.ASCII.GetBytes(new string('#', 8 * 1024 * 1024));

        Assert.Empty(Load(bytes).Warnings);
        Assert.Contains("8 MB", ErrorOf([.. bytes, 32]).Message);
        Assert.Equal("CHR0003", Assert.Single(Policies.Errors(new string('é', 5_000_000))).Code);
    }

    private static TheoryData<string, bool, string> FormsOf(string[] encodings, string[] lineEnds)
    {
        TheoryData<string, bool, string> forms = [];
        foreach (
            var (encoding, lineEnd) in encodings.SelectMany(_ => lineEnds, (encoding, lineEnd) => (encoding, lineEnd))
        )
        {
            forms.Add(encoding, true, lineEnd);
            forms.Add(encoding, false, lineEnd);
        }

        return forms;
    }

    private Policy<Account> Load(byte[] bytes)
    {
        File.WriteAllBytes(_path, bytes);
        return Policies.Builder().AddFile(_path).Build();
    }

    private PolicyDiagnostic ErrorOf(byte[] bytes) =>
        Assert.Single(Assert.Throws<PolicyException>(() => Load(bytes)).Diagnostics);
}
