using System.Text.Json;
using Charter.TestSupport.RandomPolicies.Generation;
using TextMateSharp.Grammars;
using TextMateSharp.Internal.Themes;
using TextMateSharp.Internal.Types;
using TextMateSharp.Registry;
using TextMateSharp.Themes;

namespace Charter.Cli.Tests.Review;

public sealed class GrammarTests
{
    private static readonly string Extension = Path.Combine(AppContext.BaseDirectory, "Editor");

    private readonly IGrammar _grammar;

    public GrammarTests()
    {
        // Found as an editor finds it, through the manifest.
        using var manifest = JsonDocument.Parse(File.ReadAllText(Path.Combine(Extension, "package.json")));
        var path = manifest
            .RootElement.GetProperty("contributes")
            .GetProperty("grammars")[0]
            .GetProperty("path")
            .GetString()!;
        _grammar = new Registry(new NoGrammars()).LoadGrammarFromPathSync(Path.Combine(Extension, path), 0, null);
    }

    [Theory]
    [InlineData("edition 2", "edition", "keyword.other")]
    [InlineData("privilege a includes b\nedition 2", "2", "constant.numeric")]
    [InlineData("using App.Models", "App.Models", "entity.name.namespace")]
    [InlineData("user Account", "Account", "entity.name.type")]
    [InlineData("default role visitor", "visitor", "entity.name.class")]
    [InlineData("context Dashboard, Reports\nrole a { }", "Reports", "entity.name.type")]
    [InlineData("context Dashboard\nrole a { }", "role", "storage.type")]
    [InlineData("privilege manage on Talk includes sign-off", "Talk", "entity.name.type")]
    [InlineData("privilege manage on Talk includes sign-off", "sign-off", "entity.name.function")]
    [InlineData("role a { includes b,\n c title \"T\" }", "c", "entity.name.class")]
    [InlineData("role a { includes b,\n c title \"T\" }", "title", "keyword.other")]
    [InlineData("role a { title \"# x\" }", "# x", "string.quoted.double")]
    [InlineData("role a { title \"x\\\"y\" }", "\\\"", "constant.character.escape")]
    [InlineData("role a { title \"x\\qy\" }", "\\q", "invalid.illegal.escape")]
    [InlineData("role a { title \"open\n allow everything }", "everything", "constant.language")]
    [InlineData("role a { allow read # on \"x\n on Talk }", "# on \"x", "comment.line.number-sign")]
    [InlineData("role a { allow update(Title)\n on Talk }", "Title", "variable.other.property")]
    [InlineData("role a { allow update(Title)\n on Talk }", "Talk", "entity.name.type")]
    [InlineData("role a { allow deny-list on * }", "deny-list", "entity.name.function")]
    [InlineData("role Größe { allow read on T if A deny read on T }", "deny", "keyword.control")]
    [InlineData("role Größe { }", "Größe", "entity.name.class")]
    [InlineData("resource T { allow update if A\n then B }", "then", "keyword.control")]
    [InlineData("resource T { allow read if can read Parent up to 8 }", "up to", "keyword.operator.word")]
    [InlineData("resource T { allow read if owner of Parent }", "owner", "entity.name.function")]
    [InlineData("resource T { allow read if now < Due - 2 days }", "days", "keyword.other.unit")]
    [InlineData("resource T { allow read if user.role == 1.5 }", "role", "variable.other.property")]
    [InlineData("resource T { allow read if user.role == 1.5 }", "1.5", "constant.numeric")]
    [InlineData("resource T { allow read if title == null }", "title", "variable.other")]
    [InlineData("resource T { allow read if A && B }", "&&", "invalid.illegal")]
    [InlineData("resource * { relation mine = Tags.any(t => t == user) }", "mine", "entity.name.function")]
    [InlineData("resource * { relation mine = Tags.any(t => t == user) }", "any", "support.function")]
    [InlineData("resource * { relation mine = Tags.any(t => t == user) }", "user", "variable.language")]
    [InlineData("resource * { relation mine relation yours }", "yours", "entity.name.function")]
    [InlineData("input payment: Payment", "Payment", "entity.name.type")]
    [InlineData("context A\ninput payment: Payment", "input", "storage.type")]
    [InlineData("context Banner on Club", "on", "keyword.other")]
    [InlineData("context Banner on Club", "Club", "entity.name.type")]
    [InlineData("resource T { relation holds(right: Right) = true }", "right", "variable.parameter")]
    [InlineData("resource T { relation holds(right: Right) = true }", "=", "keyword.operator.assignment")]
    [InlineData("resource T { allow read if holds(1) of Org }", "holds", "entity.name.function")]
    [InlineData("resource T { allow read if Path starts with Home }", "starts with", "keyword.operator.word")]
    [InlineData("resource T { allow read if Path contains Home }", "contains", "keyword.operator.word")]
    [InlineData("resource T { allow read if contains or A }", "contains", "variable.other")]
    [InlineData("resource T { allow read if user is Auditor a and a.Free }", "Auditor", "entity.name.type")]
    public void A_word_gets_the_scope_of_its_place(string policy, string word, string scope) =>
        Assert.Equal(scope + ".charter", Tokens(policy).First(token => token.Text == word).Scope);

    [Fact]
    public void In_valid_policies_every_word_has_a_scope_and_none_is_invalid()
    {
        foreach (
            var policy in Enumerable
                .Range(0, 10)
                .Select(seed => PolicyGenerator.Generate(seed).ToString())
                .Append(Policies.Conferences)
        )
        {
            var tokens = Tokens(policy + "\nrole last { }");
            Assert.DoesNotContain(tokens, token =>
                token.Scope.StartsWith("invalid", StringComparison.Ordinal)
                || (token.Scope == "source.charter" && token.Text.Any(char.IsLetterOrDigit))
            );
            Assert.All(tokens.Where(token => token.Text is "allow" or "deny" or "if" or "then"), token =>
                Assert.Equal("keyword.control.charter", token.Scope)
            );
            Assert.Contains(("last", "entity.name.class.charter"), tokens);
        }
    }

    private List<(string Text, string Scope)> Tokens(string policy)
    {
        var tokens = new List<(string, string)>();
        IStateStack? state = null;
        foreach (var line in policy.Split('\n'))
        {
            var result = _grammar.TokenizeLine(line, state, TimeSpan.MaxValue);
            state = result.RuleStack;
            tokens.AddRange(
                result.Tokens.Select(token =>
                    (
                        line[Math.Min(token.StartIndex, line.Length)..Math.Min(token.EndIndex, line.Length)],
                        token.Scopes[^1]
                    )
                )
            );
        }

        return tokens;
    }

    private sealed class NoGrammars : IRegistryOptions
    {
        public IRawTheme? GetTheme(string scopeName) => null;

        public IRawGrammar? GetGrammar(string scopeName) => null;

        public ICollection<string>? GetInjections(string scopeName) => null;

        public IRawTheme GetDefaultTheme() => new ThemeRaw();
    }
}
