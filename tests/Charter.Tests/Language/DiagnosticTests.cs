using System.Reflection;
using Charter.Language.Diagnostics;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Language;

/// <summary>In each case, § marks where the error must point.</summary>
public class DiagnosticTests
{
    [Theory]
    [InlineData("Recorded §&& Recorded", "CHR0102", "Write 'and'.")]
    [InlineData("Recorded §|| Recorded", "CHR0102", "Write 'or'.")]
    [InlineData("§!Recorded", "CHR0102", "Write 'not'.")]
    [InlineData("Seats §= 1", "CHR0102", "Write '=='.")]
    [InlineData("Seats §<> 1", "CHR0102", "Write '!='.")]
    [InlineData("Owner == §nil", "CHR0102", "Write 'null'.")]
    [InlineData("Room == §'Main'", "CHR0102", "Write \"Main\".")]
    [InlineData("Room == §“Main”", "CHR0102", "Write \"Main\".")]
    [InlineData("Speakers.§Any()", "CHR0102", "Write 'any'.")]
    [InlineData("Recorded §// why", "CHR0102", "Write '#'.")]
    [InlineData("Recorded§;", "CHR0101", "no terminator")]
    [InlineData("Owner§?.IsStaff", "CHR0101", "simply missing")]
    [InlineData("(Recorded§", "CHR0101", "Close the bracket.")]
    [InlineData("Seats >§", "CHR0101", "Write a member")]
    [InlineData("Recorded §adn Recorded", "CHR0101", "Did you mean 'and'?")]
    [InlineData("Speakers.any(§AccountId == 1)", "CHR0101", "any(x => x.Active)")]
    [InlineData("Speakers.any(§user => true)", "CHR0101", "another name")]
    [InlineData("§Speakers.all()", "CHR0101", "all(x => …)")]
    [InlineData("Speakers.§Contains(user)", "CHR0101", "x in Collection")]
    [InlineData("now < Conference.StartsAt - 2 §weeks", "CHR0101", "hours or days")]
    [InlineData("Room == §\"Main", "CHR0103", "closing")]
    [InlineData("Room == \"a§\\qb\"", "CHR0103", "backslash")]
    [InlineData("Seats == §1.2.3", "CHR0103", "one point")]
    [InlineData("now < Conference.StartsAt - §1.5 days", "CHR0103", "Change the number")]
    [InlineData("Recorded then §Recorded", "CHR0104", "'and'")]
    [InlineData("§Recroded", "CHR0203", "Did you mean 'Recorded'?")]
    [InlineData("§recorded", "CHR0203", "Did you mean 'Recorded'?")]
    [InlineData("Conference.§IsPublished", "CHR0203", "Did you mean 'Published'?")]
    [InlineData("user.§IsStaf", "CHR0203", "Did you mean 'IsStaff'?")]
    [InlineData("Conference.§Zzz", "CHR0203", "Archived, Deadline, Id")]
    [InlineData("Status == §Draft", "CHR0203", "Did you mean 'TalkStatus.Draft'?")]
    [InlineData("Status == TalkStatus.§Drafted", "CHR0203", "Did you mean 'Draft'?")]
    [InlineData("§IsLong", "CHR0203", "Make it a property")]
    [InlineData("§chair of Conference", "CHR0204", "relation chair = …")]
    [InlineData("can §raed Conference", "CHR0206", "Did you mean 'read'?")]
    [InlineData("Owner == §User", "CHR0207", "'user' for the current user, or 'this.User'")]
    [InlineData("§Seats == \"1\"", "CHR0301", "one type")]
    [InlineData("§OwnerId == user", "CHR0301", "a key with a key")]
    [InlineData("§Conference == user", "CHR0301", "an object of its type")]
    [InlineData("§Room < \"M\"", "CHR0301", "'==', '!=' or 'in'")]
    [InlineData("§Seats < null", "CHR0301", "'== null'")]
    [InlineData("§Owner", "CHR0301", "'Owner != null'")]
    [InlineData("§Speakers", "CHR0301", "'Speakers.any()'")]
    [InlineData("§Speakers == null", "CHR0301", "not Collection.any()")]
    [InlineData("Speakers.§AccountId == 1", "CHR0301", "Speakers.any(x => x.AccountId")]
    [InlineData("1 in §Seats", "CHR0301", "Use '=='.")]
    [InlineData("Seats == §[1]", "CHR0301", "value in [")]
    [InlineData("Seats in [1, §\"2\"]", "CHR0301", "one type")]
    [InlineData("can read §ConferenceId", "CHR0301", "not its key")]
    [InlineData("§Seats + 1 day > now", "CHR0301", "Remove the length of time.")]
    [InlineData("§Conference.Deadline > now", "CHR0301", "Write 'today'.")]
    [InlineData("§Status == \"Acepted\"", "CHR0302", "Did you mean 'Accepted'?")]
    [InlineData("§Conference.Token == \"abc\"", "CHR0302", "32 hex digits")]
    [InlineData("§Conference.StartsAt > \"01/02/2030\"", "CHR0302", "ISO 8601")]
    [InlineData("§can read this", "CHR0402", "'can read this up to 8'")]
    [InlineData("can read Conference up to §33", "CHR0403", "Lower it.")]
    [InlineData("can read Conference up to §0", "CHR0403", "Lower it.")]
    [InlineData("Speakers.§count() >= 2", "CHR0301", "supply a relation in C#")]
    [InlineData("Speakers.§Count >= 2", "CHR0301", "Speakers.any()")]
    [InlineData("Speakers.§count(s => true) >= 2", "CHR0101", "cannot count")]
    [InlineData("§now.Hour < 17", "CHR0203", "declare an input")]
    [InlineData("Title.§StartsWith(\"a\")", "CHR0101", "starts with")]
    [InlineData("Title starts §\"a\"", "CHR0101", "'starts with'")]
    [InlineData("§Seats starts with \"1\"", "CHR0301", "'==' or 'in'")]
    [InlineData("§Title contains null", "CHR0301", "'== null'")]
    [InlineData("§Rooms.Small ends with \"a\"", "CHR0301", "x ends with")]
    [InlineData("now < Conference.StartsAt + §Seats", "CHR0301", "TimeSpan")]
    [InlineData("§Seats + Id > 1", "CHR0301", "no other arithmetic")]
    [InlineData("Owner §is user", "CHR0102", "Write '=='.")]
    [InlineData("Owner §is not null", "CHR0102", "Write '!='.")]
    [InlineData("§Status is TalkStatus.Draft", "CHR0301", "write '=='")]
    [InlineData("§Speakers is Speaker", "CHR0301", "x is Speaker")]
    [InlineData("§Owner is Talk", "CHR0301", "subtype of Account")]
    [InlineData("this is §Workshp w and w.Recorded", "CHR0201", "'Workshop'")]
    [InlineData("this is not Workshop §w", "CHR0101", "Remove the name.")]
    [InlineData("this is Workshop §now", "CHR0101", "another name")]
    [InlineData("this is Workshop w or §w.Recorded", "CHR0203", "spelled as in C#")]
    [InlineData("§mine(1)", "CHR0204", "relation mine")]
    [InlineData("Room == §:Room", "CHR0101", "without a colon")]
    public void A_fault_in_a_condition_is_one_error(string condition, string code, string suggestion) =>
        AssertOneError($"role member {{\n  allow read on Talk if {condition}\n}}", code, suggestion);

    [Theory]
    [InlineData("§rol member { }", "CHR0101", "Did you mean 'role'?")]
    [InlineData("§allow read on Talk", "CHR0101", "inside a 'role' or 'resource' block")]
    [InlineData("role Branch §Admin { }", "CHR0101", "double quotes")]
    [InlineData("role a §{\n allow read on Talk\nrole b { }", "CHR0101", "Add '}' before 'role'.")]
    [InlineData("role a { allow read §update on Talk }", "CHR0101", "commas")]
    [InlineData("role a { §alow read on Talk }", "CHR0101", "Did you mean 'allow'?")]
    [InlineData("role a { §relation x = true }", "CHR0101", "'resource' block")]
    [InlineData("role a { allow §_ on Talk }", "CHR0101", "letter")]
    [InlineData("resource Talk { relation §now = true }", "CHR0101", "another name")]
    [InlineData("role a { allow read on Talk §unless Recorded }", "CHR0102", "Write 'if not'.")]
    [InlineData("resource Talk { allow read §on Talk }", "CHR0104", "move the rule to a role")]
    [InlineData("role a { allow §read(Title) on Talk }", "CHR0104", "Remove the list.")]
    [InlineData("role a { allow read on §Tlak if Anything.At.All }", "CHR0201", "Did you mean 'Talk'?")]
    [InlineData("role a { allow read on §Zzzzzz }", "CHR0201", "context Zzzzzz")]
    [InlineData("user §Acount", "CHR0201", "Did you mean 'Account'?")]
    [InlineData("role a { allow read on §Twin }", "CHR0202", "DiagnosticTests.Left.Twin")]
    [InlineData("role a { allow update(Room, §Titel) on Talk }", "CHR0203", "Did you mean 'Title'?")]
    [InlineData(
        "resource Talk { relation speaker = true\n allow read if §speakr }",
        "CHR0203",
        "Did you mean 'speaker'?"
    )]
    [InlineData("resource * { relation mine = §Ownr == user }\nresource Talk { }", "CHR0203", "Did you mean 'Owner'?")]
    [InlineData(
        "resource Conference { relation chair = true }\nresource Talk { allow read if §chiar of Conference }",
        "CHR0204",
        "Did you mean 'chair'?"
    )]
    [InlineData("role member { }\nrole a { includes §membr }", "CHR0205", "Did you mean 'member'?")]
    [InlineData("default role §visitor", "CHR0205", "role visitor { }")]
    [InlineData("resource Talk { deny §delte }", "CHR0206", "Did you mean 'delete'?")]
    [InlineData("resource Talk { deny §export }", "CHR0206", "privilege export")]
    [InlineData("resource Talk { relation a = true\n relation §a = false }", "CHR0208", "Rename one")]
    [InlineData("role a { } role b { }\ndefault role a\ndefault role §b", "CHR0208", "Keep one")]
    [InlineData("resource Talk { relation §reviewer }", "CHR0209", "Relation<Talk>(\"reviewer\"")]
    [InlineData("user §Talk", "CHR0210", "Write 'user Account'")]
    [InlineData("resource §TalkStatus { }", "CHR0301", "a class or an interface")]
    [InlineData("resource Talk { relation a = true\n allow read if §a == true }", "CHR0301", "'not a'")]
    [InlineData("context Panel\nrole a { allow read on Panel if §Published }", "CHR0303", "Test only 'user'")]
    [InlineData("role a { includes b }\nrole b { includes §A }", "CHR0401", "Remove one")]
    [InlineData("privilege a includes b\nprivilege b includes §a", "CHR0401", "Remove one")]
    [InlineData("privilege a on Talk includes b\nprivilege b includes §a", "CHR0401", "Remove one")]
    [InlineData(
        "resource Conference { relation r = Published or not §r of Parent }",
        "CHR0402",
        "'r of Parent up to 8'"
    )]
    [InlineData("resource Talk { relation r(n: int) = Id == n\n allow read if §r }", "CHR0304", "'r(n)'")]
    [InlineData("resource Talk { relation r(n: int) = Id == n\n allow read if §r(1, 2) of this }", "CHR0304", "'r(n)'")]
    [InlineData("resource Talk { relation r(n: int) = Id == n\n allow read if r(§1.5) }", "CHR0304", "type Int32")]
    [InlineData("resource Talk { relation r(n: int) = Id == n\n allow read if r(§\"1\") }", "CHR0304", "type Int32")]
    [InlineData(
        "resource Talk { relation r(n: int) = Id == n\n allow read if r(§Seats) }",
        "CHR0304",
        "inside the relation"
    )]
    [InlineData(
        "resource Talk { relation r(n: int) = Id == n\n allow read if r(§null) }",
        "CHR0304",
        "inside the relation"
    )]
    [InlineData("resource Talk { relation r(n §int) = true\n allow read if r(1) }", "CHR0101", "holds(right: Right)")]
    [InlineData("resource Talk { relation r(n: §Intt) = n == 1 }", "CHR0201", "'using'")]
    [InlineData("resource Talk { relation r(n: int, §n: int) = true }", "CHR0208", "Rename")]
    [InlineData(
        "resource Talk { relation r = true }\nresource Workshop { relation §r(n: int) = true }",
        "CHR0304",
        "same types"
    )]
    [InlineData("resource Talk { relation §r(n: int) }", "CHR0209", "Relation<Talk, Int32>")]
    [InlineData("input §user: Account", "CHR0101", "another name")]
    [InlineData("input a: Account\ninput b: §Account", "CHR0208", "a type of its own")]
    [InlineData("input §a: Account\nresource Talk { relation a = true }", "CHR0208", "Rename")]
    [InlineData("input Room: string\nresource Talk { allow read if §Room == \"a\" }", "CHR0208", "'this.Room'")]
    [InlineData("input asked: Account\nresource Talk { allow read if §askd.IsStaff }", "CHR0203", "'asked'")]
    [InlineData(
        "input span: TimeSpan\nresource Conference { allow read if §Deadline + span > today }",
        "CHR0301",
        "whole days"
    )]
    [InlineData("context Poster on §Tlak", "CHR0201", "'Talk'")]
    [InlineData("context Panel\ncontext Poster on §Panel", "CHR0301", "Name the class")]
    [InlineData("context Poster on Talk\ncontext §Poster on Conference", "CHR0208", "Keep one")]
    [InlineData("context Poster on Talk\nresource Poster { allow read if §Titel == \"a\" }", "CHR0203", "'Title'")]
    [InlineData("role §:admin { }", "CHR0101", "without a colon")]
    public void A_fault_in_a_declaration_is_one_error(string text, string code, string suggestion) =>
        AssertOneError(text, code, suggestion);

    [Fact]
    public void A_diagnostic_prints_as_a_compiler_would() =>
        Assert.Equal(
            "policy(2,17): error CHR0203: Talk has no member 'Recroded'. Did you mean 'Recorded'?\n      "
                + "allow read if Recroded\n                    ^^^^^^^^",
            Assert.Single(Errors("resource Talk {\n  allow read if Recroded\n}")).ToString()
        );

    [Fact]
    public void All_errors_of_all_files_come_at_once_and_in_order()
    {
        var error = Assert.Throws<PolicyException>(
            Builder()
                .AddText(
                    "role a {\n allow read on Talk if Seats >\n allow read on Tlak\n includes nobody\n "
                        + "allow read on Talk if Foo && Bar\n}\nwhat\nresource Talk { deny raed }",
                    "a"
                )
                .AddText("role b {\n allow read on Talk if (\nrole c { allow read on Talk if Baz }", "b")
                .Build
        );

        Assert.Equal(
            [
                "a2 CHR0101",
                "a3 CHR0201",
                "a4 CHR0205",
                "a5 CHR0203",
                "a5 CHR0102",
                "a5 CHR0203",
                "a7 CHR0101",
                "a8 CHR0206",
                "b1 CHR0101",
                "b2 CHR0101",
                "b3 CHR0203",
            ],
            error.Diagnostics.Select(d => $"{d.File}{d.Line} {d.Code}")
        );
        Assert.StartsWith("The policy has 11 errors:", error.Message);
    }

    [Fact]
    public void A_broken_relation_is_not_reported_again_where_it_is_used() =>
        Assert.Equal(
            2,
            Assert.Single(Errors("resource Talk {\n relation mine = Owner ==\n allow read if mine\n}")).Line
        );

    [Fact]
    public void A_deny_with_only_then_loads_with_a_warning()
    {
        var warning = Assert.Single(Load("resource Talk { deny update then Recorded }").Warnings);

        Assert.Equal(("CHR0601", false, 17), (warning.Code, warning.IsError, warning.Column));
        Assert.Contains("if false then", warning.Suggestion);
    }

    [Fact]
    public void Control_characters_of_the_source_do_not_reach_a_terminal() =>
        Assert.DoesNotContain(
            '\u001b',
            Assert.Throws<PolicyException>(() => Load("role a { includes \"\u001b[2J\" }")).Message
        );

    [Fact]
    public void A_constant_whose_initializer_throws_is_an_error() =>
        AssertOneError(ReadTalkIf("Seats == BrokenConstants.§Limit"), "CHR0203", "static readonly");

    [Fact]
    public void The_reference_lists_every_code()
    {
        using var reference = new StreamReader(
            typeof(DiagnosticTests).Assembly.GetManifestResourceStream("language.md")!
        );
        var text = reference.ReadToEnd();

        Assert.All(typeof(Codes).GetFields(BindingFlags.Public | BindingFlags.Static), code =>
            Assert.Contains($"| {code.GetValue(null)} |", text)
        );
    }

    private static void AssertOneError(string marked, string code, string suggestion)
    {
        var lines = marked.Split('\n');
        var line = Array.FindIndex(lines, text => text.Contains('§'));

        var error = Assert.Single(Errors(marked.Replace("§", "")));

        Assert.Equal(
            (code, "policy", line + 1, lines[line].IndexOf('§') + 1, lines[line].Replace("§", "")),
            (error.Code, error.File, error.Line, error.Column, error.SourceLine)
        );
        Assert.Contains(suggestion, error.Suggestion);
    }

    public static class BrokenConstants
    {
        public static readonly int Limit = int.Parse("none", provider: null);
    }

    public static class Left
    {
        public class Twin;
    }

    public static class Right
    {
        public class Twin;
    }
}
