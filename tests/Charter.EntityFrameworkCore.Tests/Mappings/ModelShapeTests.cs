namespace Charter.EntityFrameworkCore.Tests.Mappings;

/// <summary>
/// Models in which a rule could be passed by: through a view, a second type, an open relation or a key's spelling.
/// </summary>
public class ModelShapeTests
{
    [DatabaseTheory]
    public void The_foreign_key_of_a_keyless_row_is_followed(Provider provider)
    {
        using var site = Wiki.Open(
            provider,
            "resource PageCount { allow read  deny read if Space.Private }",
            map: model =>
                model
                    .Entity<PageCount>()
                    .HasNoKey()
                    .ToSqlQuery("""SELECT 1 AS "Pages", "Id" AS "SpaceId" FROM "WikiSpace" """)
        );
        site.Seed(new WikiSpace { Id = 1 }, new WikiSpace { Id = 2, Private = true });

        var db = site.As(Wiki.Me, out var access);
        var rows = db.Set<PageCount>().ToList();
        Assert.Equal([1], rows.Where(row => access.Can("read", row)).Select(row => row.SpaceId));
        Assert.Equal([1], db.Set<PageCount>().Permitted(access, "read").Select(row => row.SpaceId).ToList());
    }

    [DatabaseTheory]
    public void A_key_is_read_from_its_own_row_where_a_foreign_key_may_spell_it_otherwise(Provider provider)
    {
        using var site = Wiki.Open(
            provider,
            """resource SpaceLink { allow read, create  deny read, create if Space.Code == "ops" }""",
            map: model =>
            {
                model.HasPostgresExtension("citext");
                model.Entity<WikiSpace>().Metadata.SetQueryFilter(null);
                var link = model.Entity<SpaceLink>().Guarded();
                link.HasOne(row => row.Space)
                    .WithMany()
                    .HasForeignKey(row => row.Code)
                    .HasPrincipalKey(space => space.Code);
                foreach (
                    var code in new[]
                    {
                        model.Entity<WikiSpace>().Property(row => row.Code),
                        link.Property(row => row.Code),
                    }
                )
                {
                    _ = provider == Provider.Sqlite ? code.UseCollation("NOCASE") : code.HasColumnType("citext");
                }
            }
        );
        site.Seed(new WikiSpace { Code = "ops" }, new WikiSpace { Code = "dev" });
        site.Seed(new SpaceLink { Id = 1, Code = "OPS" }, new SpaceLink { Id = 2, Code = "DEV" });

        site.AssertAllows<SpaceLink>(Wiki.Me, "read", 2);
        var db = site.As(Wiki.Me);
        db.Add(new SpaceLink { Id = 3, Code = "Ops" });
        site.Refused(db);
    }

    [DatabaseTheory]
    public void A_rule_that_reads_an_unguarded_type_is_named_in_a_warning(Provider provider)
    {
        var log = new LogRecorder();
        using var site = Wiki.Open(
            provider,
            """
            resource WikiPage { allow read if Space.Private or Holds.any() }
            resource PageNote { allow read }
            resource NotedSpace { allow read if Notes.any() }
            """,
            map: model => model.Entity<NotedSpace>().Guarded(),
            code: builder => builder.UseLoggerFactory(log)
        );

        site.As(Wiki.Me).VerifyPolicy();

        var warning = Assert.Single(log.Messages, message => message.StartsWith("CHR1410", StringComparison.Ordinal));
        Assert.Contains("'allow read if Notes.any()'", warning);
        Assert.Contains("Call Guarded() on PageNote", warning);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_second_type_on_a_guarded_types_columns_needs_the_same_guard(int edition)
    {
        var log = new LogRecorder();
        using var site = Wiki.Open(
            Provider.Sqlite,
            "resource WikiPage { allow read }",
            edition,
            code: builder => builder.UseLoggerFactory(log),
            map: model =>
            {
                model.Entity<WikiPage>().ToTable("Pages").Property(page => page.Title).HasColumnName("Title");
                var twin = model.Entity<PageTitle>().ToTable("Pages");
                twin.Property(row => row.Title).HasColumnName("Title");
                twin.HasOne<WikiPage>().WithOne().HasForeignKey<PageTitle>(row => row.Id);
            }
        );

        var error = Record.Exception(site.As(Wiki.Me).VerifyPolicy);

        Assert.Equal(edition == 2, error is not null);
        Assert.StartsWith(
            "CHR1406: PageTitle is not guarded as WikiPage is",
            error?.Message ?? log.Messages.Single(message => message.Contains("CHR1406"))
        );
    }
}

public class SpaceLink : IRow
{
    public int Id { get; set; }
    public string Code { get; set; } = "";
    public WikiSpace? Space { get; set; }
}

public class NotedSpace
{
    public int Id { get; set; }
    public List<PageNote> Notes { get; set; } = [];
}

public class PageTitle
{
    public int Id { get; set; }
    public string Title { get; set; } = "";
}
