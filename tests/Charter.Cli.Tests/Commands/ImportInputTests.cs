using System.Text;
using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.Commands;

/// <summary>Several files in one import, and files that declare their encoding.</summary>
public sealed class ImportInputTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Rule_files_make_one_policy()
    {
        var first = _workspace.Write("a.rb", "authorization { role(:boss) { includes :clerk } }");
        var second = _workspace.Write(
            "b.rb",
            """
            # Billing.
            authorization do
              role(:clerk) { has_permission_on :bills, to: :read }
              role(:boss) { has_permission_on(:bills, to: :pay) { if_attribute id: is_in { Bill.due } } }
            end
            """
        );

        var run = Workspace.Run("import", first, second, first);

        Assert.Equal(
            """
            edition 2

            role boss {
              includes clerk
              allow pay on Bill if id_in_bill_due
            }

            # Billing.

            role clerk {
              allow read on Bill
            }

            resource Bill {
              # TODO b.rb:4, a policy cannot spell this value:
              #   id: is_in { Bill.due }
              relation id_in_bill_due
            }

            """.ReplaceLineEndings("\n"),
            run.Out
        );
        Assert.Contains("b.rb(4,", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_method_outlasts_its_file_but_a_constant_does_not()
    {
        var first = _workspace.Write("a.rb", "ALL = [:read]\nauthorization { def staff() has_omnipotence end }");
        var second = _workspace.Write(
            "b.rb",
            "authorization { role(:a) { staff; has_permission_on :bills, to: ALL } }"
        );

        var run = Workspace.Run("import", first, second);

        Assert.Equal(3, run.ExitCode);
        Assert.DoesNotContain("allow", run.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void Rights_and_relations_may_be_in_several_files()
    {
        var run = Workspace.Run(
            "import",
            _workspace.Write("a.yml", "post: { edit: if owner }"),
            _workspace.Write("b.yml", "post: { delete: if may_edit and draft }"),
            "--relations",
            _workspace.Write("a.rb", "AnnotationSecurity.define_relations { post.owner { |u, p| p.owner == u } }"),
            "--relations",
            _workspace.Write("b.rb", "AnnotationSecurity.define_relations { post.draft { |u, p| p.draft? } }")
        );

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Contains("allow delete if can edit this and draft\n", run.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void Files_of_both_gems_are_wrong_usage()
    {
        var run = Workspace.Run("import", "rights.yml", "relations.rb");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("--relations", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("# -*- coding: windows-1252 -*-", 1252, "Zoë’s €")]
    [InlineData("# encoding: ISO-8859-1", 28591, "Zoë")]
    [InlineData("#Encoding:CP1251", 1251, "Зоя")]
    [InlineData("#!/usr/bin/env ruby\r\n# coding=iso8859-15", 28605, "€")]
    [InlineData("# -*- mode: ruby; coding: euc-jp-unix -*-", 51932, "管理者")]
    [InlineData("# vim: set fileencoding=Windows-31J :", 932, "表示")]
    [InlineData("# encoding: utf-8", 65001, "Zoë")]
    public void A_file_is_read_in_the_encoding_that_it_declares(string comment, int codePage, string title)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var ruby = $"{comment}\nauthorization {{ role :a, title: '{title}' do end }}";

        var run = Workspace.Run("import", _workspace.Write("rules.rb", encoding.GetBytes(ruby)));

        Assert.Equal($"edition 2\n\nrole a {{\n  title \"{title}\"\n}}\n", run.Out);
    }

    [Fact]
    public void A_byte_order_mark_outweighs_the_comment()
    {
        var ruby = "\uFEFF# encoding: windows-1252\nauthorization { role :a, title: 'Zoë' do end }";

        Assert.Contains(
            "Zoë",
            Workspace.Run("import", _workspace.Write("rules.rb", ruby)).Out,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("# encoding: klingon\n# é", "(1,1): error CHR0002: The file declares the encoding 'klingon'")]
    [InlineData(
        "# encoding: shift_jis\n# \u0081",
        "(2,3): error CHR0002: From here on the file is not valid shift_jis"
    )]
    [InlineData("\n# encoding: iso-8859-1\n# é", "(3,3): error CHR0002: The file is not valid UTF-8")]
    public void What_cannot_be_decoded_is_an_error(string bytes, string message)
    {
        var run = Workspace.Run("import", _workspace.Write("rules.rb", Encoding.Latin1.GetBytes(bytes)));

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
    }
}
