using System.Text.RegularExpressions;
using Charter.Import;
using Charter.Language.Text;

namespace Charter.Cli.Tests.Support;

/// <summary>The outcome of an import of text.</summary>
internal sealed partial record Imported(string? Policy, ImportReport Report)
{
    /// <summary>The policy, which must exist.</summary>
    public string Text => Policy ?? throw new InvalidOperationException(string.Join('\n', Report.Diagnostics.ToList()));

    /// <summary>The policy on one line, without its comments and its edition.</summary>
    public string Code => Blanks.Replace(Skipped.Replace(Text, ""), " ").Trim();

    public IEnumerable<string> Codes => Report.Diagnostics.ToList().Select(diagnostic => diagnostic.Code);

    [GeneratedRegex(@"(^| )#.*|^edition 2$", RegexOptions.Multiline)]
    private static partial Regex Skipped { get; }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Blanks { get; }

    public static Imported Rules(string ruby, ImportOptions? options = null)
    {
        var report = new ImportReport();
        return new(Importer.FromRules([new SourceFile("rules.rb", ruby)], options ?? new(), report), report);
    }

    /// <summary>Imports the body of an <c>authorization</c> block. It starts on line 2.</summary>
    public static Imported Roles(string body) => Rules($"authorization do\n{body}\nend\n");

    /// <summary>Imports the body of the role <c>member</c>. It starts on line 3.</summary>
    public static Imported Role(string body) => Roles($"role :member do\n{body}\nend");

    /// <summary>Imports the block of a rule for reading posts. It starts on line 4.</summary>
    public static Imported Rule(string body) => Role($"has_permission_on :posts, :to => :read do\n{body}\nend");

    public static Imported Rights(string yaml, string? relations = null, ImportOptions? options = null)
    {
        var report = new ImportReport();
        SourceFile[] ruby = relations is null
            ? []
            : [new("relations.rb", $"AnnotationSecurity.define_relations do\n{relations}\nend\n")];
        return new(Importer.FromRights([new SourceFile("rights.yml", yaml)], ruby, options ?? new(), report), report);
    }

    /// <summary>Asserts that nothing was written, and returns the one error.</summary>
    public PolicyDiagnostic SingleError()
    {
        Assert.Null(Policy);
        return Assert.Single(Report.Diagnostics.ToList(), diagnostic => diagnostic.IsError);
    }
}
