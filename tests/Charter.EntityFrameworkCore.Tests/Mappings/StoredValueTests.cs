using System.Globalization;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Charter.EntityFrameworkCore.Tests.Mappings;

/// <summary>A rule means the value that loads, whatever a converter or a column's type does on the way.</summary>
public class StoredValueTests
{
    private static readonly DateTime Noon = new(2030, 5, 5, 12, 0, 0, DateTimeKind.Utc);
    private static readonly Bookkeeper Me = new() { Id = 1 };

    [DatabaseTheory]
    public void A_save_decides_on_what_a_converter_will_store(Provider provider)
    {
        using var site = Open(provider, """allow create, update  deny create, update if Text == "admin" """, row =>
            row.Property(x => x.Text).HasConversion(text => text.ToLowerInvariant(), text => text)
        );
        site.Seed(new Journal { Id = 1, Text = "clerk" });

        var db = site.As(Me, out var access);
        var journal = db.Find<Journal>(1)!;
        journal.Text = "Admin";
        Assert.False(access.Can("update", journal));
        site.Refused(db);

        journal.Text = "Manager";
        site.AssertSaves(true, db);
        db.Add(new Journal { Id = 2, Text = "ADMIN" });
        site.Refused(db);
    }

    [DatabaseTheory]
    public void A_hashed_value_is_hashed_once(Provider provider)
    {
        using var site = Open(provider, """allow read, update if Text == "#a" then Text == "#b" """, row =>
            row.Property(x => x.Text).HasConversion(text => "#" + text, text => text)
        );
        site.Seed(new Journal { Id = 1, Text = "a" }, new Journal { Id = 2, Text = "#a" });
        site.AssertAllows<Journal>(Me, "read", 1);

        var db = site.As(Me);
        db.Find<Journal>(1)!.Text = "#b";
        site.Refused(db);
        db.Find<Journal>(1)!.Text = "b";
        site.AssertSaves(true, db);
    }

    [PostgresFact]
    public void A_save_decides_on_the_rounded_number()
    {
        using var site = Open(Provider.Postgres, "allow create if Sum < 1000", row =>
            row.Property(x => x.Sum).HasColumnType("numeric(10,2)")
        );

        var db = site.As(Me);
        var journal = db.Add(new Journal { Id = 1, Sum = 999.999m }).Entity;
        site.Refused(db);
        journal.Sum = 999.994m;
        site.AssertSaves(true, db);
    }

    [PostgresFact]
    public void Padding_is_no_part_of_the_value()
    {
        foreach (var type in new[] { "char(8)", "character(8)", "char(5)" })
        {
            using var site = Open(
                Provider.Postgres,
                """allow read, update  deny read, update if Text == "held" """,
                row => row.Property(x => x.Text).HasColumnType(type)
            );
            site.Seed(new Journal { Id = 1, Text = "held" }, new Journal { Id = 2, Text = "open" });
            site.AssertAllows<Journal>(Me, "read", 2);

            var db = site.As(Me);
            db.Find<Journal>(2)!.Text = "held ";
            site.Refused(db);
        }
    }

    [DatabaseTheory]
    public void A_float_is_compared_as_a_float(Provider provider)
    {
        using var site = Open(
            provider,
            "allow read if Risk > 0.1  allow update if Risk == 0.1  allow delete if Risk > user.Limit"
        );
        site.Seed(new Journal { Id = 1, Risk = 0.1f }, new Journal { Id = 2, Risk = 0.2f }, new Journal { Id = 3 });

        site.AssertAllows<Journal>(Me, "read", 2);
        site.AssertAllows<Journal>(Me, "update", 1);
        site.AssertAllows<Journal>(new Bookkeeper { Limit = 0.1m }, "delete", 1, 2);
    }

    [DatabaseTheory]
    public void A_list_on_encrypted_text_is_refused_and_checks_still_hold(Provider provider)
    {
        using var site = Open(provider, "allow read, delete  deny read, delete if Text == user.Code", Encrypt);
        var user = new Bookkeeper { Code = "ann" };
        site.Seed(new Journal { Id = 1, Text = "ann" }, new Journal { Id = 2, Text = "bob" });

        site.AssertRefusesList<Journal>(user, "read", "Journal.Text");
        site.AssertChecks<Journal>(user, "read", 2);
        var db = site.As(user);
        db.Remove(db.Find<Journal>(1)!);
        site.Refused(db);
    }

    [DatabaseTheory]
    public void Edition_1_lists_as_before_and_warns_once(Provider provider)
    {
        var log = new LogRecorder();
        var policy = Policy
            .For<Bookkeeper>(_ => [])
            .AddText("resource Journal { allow read if Text != user.Code }")
            .UseLoggerFactory(log)
            .Build();
        using var site = new Site(provider, "", model => Map(model, Encrypt), options => options.UseCharter(policy));
        site.Seed(new Journal { Id = 1, Text = "ann" });

        for (var run = 0; run < 2; run++)
        {
            var db = site.As(new Bookkeeper { Code = "bob" }, out var access);
            Assert.Single(db.Set<Journal>().Permitted(access, "read").ToList());
            db.VerifyPolicy();
        }

        Assert.Contains(
            "Journal.Text",
            Assert.Single(log.Messages, message => message.StartsWith("CHR1401", StringComparison.Ordinal))
        );
    }

    [DatabaseTheory]
    public void An_id_that_wraps_text_is_exact_under_any_collation(Provider provider)
    {
        using var site = Open(provider, "allow read if Desk == user.Desk", row =>
        {
            var desk = row.Property(x => x.Desk);
            _ = provider == Provider.Sqlite ? desk.UseCollation("NOCASE") : desk.HasColumnType("citext");
        });
        site.Seed(new Journal { Id = 1, Desk = new("ops") }, new Journal { Id = 2, Desk = new("OPS") });

        site.AssertAllows<Journal>(new Bookkeeper { Desk = new("ops") }, "read", 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_instant_on_SQLite_is_compared_whatever_its_offset(bool isBinary)
    {
        using var site = Open(Provider.Sqlite, "allow read if Due > now", row =>
            row.Property(x => x.Due).HasConversion(isBinary ? new DateTimeOffsetToBinaryConverter() : null)
        );
        var now = DateTimeOffset.UtcNow;
        site.Seed(
            new Journal { Id = 1, Due = now.AddHours(1).ToOffset(TimeSpan.FromHours(-8)) },
            new Journal { Id = 2, Due = now.AddHours(-1).ToOffset(TimeSpan.FromHours(8)) }
        );

        site.AssertAllows<Journal>(Me, "read", 1);
    }

    [DatabaseTheory]
    public void A_member_that_stored_JSON_lacks_counts_as_what_it_loads_as(Provider provider)
    {
        using var site = Open(
            provider,
            """
            allow read, update  deny read, update if Casebook.Meta.Level < 3
            allow delete if "x" not in Casebook.Meta.Tags
            """
        );
        site.Seed(
            new Journal
            {
                Id = 1,
                Casebook = new() { Id = 1 },
            },
            new Journal
            {
                Id = 2,
                Casebook = new()
                {
                    Id = 2,
                    Meta = new() { Level = 5, Tags = ["x"] },
                },
            }
        );
        site.Unchecked(db =>
            db.Database.ExecuteSqlRaw("""UPDATE "Casebook" SET "Meta" = '{{"V":1}}' WHERE "Id" = 1""")
        );

        site.AssertAllows<Journal>(Me, "read", 2);
        site.AssertAllows<Journal>(Me, "delete", 1);
        var db = site.As(Me);
        db.Find<Journal>(1)!.Sum++;
        site.Refused(db);
    }

    [DatabaseTheory]
    public void Text_that_a_database_cannot_hold_equals_no_row(Provider provider)
    {
        using var site = Open(provider, "allow read if Text != user.Code");
        site.Seed(new Journal { Id = 1, Text = "a" }, new Journal { Id = 2, Text = "a\uFFFD" });

        site.AssertAllows<Journal>(new Bookkeeper { Code = "a\0" }, "read", 1, 2);
        site.AssertAllows<Journal>(new Bookkeeper { Code = "a\uD800" }, "read", 1, 2);
    }

    [DatabaseTheory]
    public void A_time_below_a_microsecond_counts(Provider provider)
    {
        using var site = Open(
            provider,
            "allow read if At >= user.Since  allow update if At == user.Since  allow delete if At < user.Since"
        );
        site.Seed(new Journal { Id = 1, At = Noon }, new Journal { Id = 2, At = Noon.AddMicroseconds(1) });
        var user = new Bookkeeper { Since = Noon.AddTicks(5) };

        site.AssertAllows<Journal>(user, "read", 2);
        site.AssertAllows<Journal>(user, "update");
        site.AssertAllows<Journal>(user, "delete", 1);
    }

    [DatabaseTheory]
    public void A_required_complex_member_is_always_there(Provider provider)
    {
        using var site = Open(provider, "allow read if Span != null  allow update if Span == null");
        site.Seed(new Journal { Id = 1 });

        site.AssertAllows<Journal>(Me, "read", 1);
        site.AssertAllows<Journal>(Me, "update");
    }

    [DatabaseTheory]
    public void An_ordering_through_a_converter_that_changes_the_order_is_refused(Provider provider)
    {
        using var site = Open(provider, "allow read if At < now", row =>
            row.Property(x => x.At)
                .HasConversion(
                    time => time.ToString("dd.MM.yyyy", CultureInfo.InvariantCulture),
                    text => DateTime.ParseExact(text, "dd.MM.yyyy", CultureInfo.InvariantCulture)
                )
        );

        site.AssertRefusesList<Journal>(Me, "read", "Journal.At");
    }

    [DatabaseTheory]
    public void A_date_stored_as_its_digits_is_ordered_exactly(Provider provider)
    {
        using var site = Open(provider, "allow read if At >= user.Since", row =>
            row.Property(x => x.At)
                .HasConversion(
                    time => (time.Year * 10_000) + (time.Month * 100) + time.Day,
                    digits => new DateTime(digits / 10_000, digits / 100 % 100, digits % 100)
                )
        );
        site.Seed(new Journal { Id = 1, At = Noon }, new Journal { Id = 2, At = Noon.AddDays(1) });

        site.AssertAllows<Journal>(new Bookkeeper { Since = Noon }, "read", 2);
        site.AssertAllows<Journal>(new Bookkeeper { Since = Noon.Date }, "read", 1, 2);
    }

    [DatabaseTheory]
    public void Code_that_SQL_reads_in_its_own_way_is_refused(Provider provider)
    {
        using var site = Open(provider, "allow read if Text.Length > 1  allow update if Text.Length > 0");
        site.Seed(new Journal { Id = 1, Text = "😀" }, new Journal { Id = 2 });

        site.AssertRefusesList<Journal>(Me, "read", "Length");
        site.AssertChecks<Journal>(Me, "read", 1);
        site.AssertAllows<Journal>(Me, "update", 1);
    }

    private static void Encrypt(EntityTypeBuilder<Journal> row) =>
        row.Property(x => x.Text)
            .HasConversion(text => Guid.NewGuid().ToString("N") + text, text => text.Substring(32));

    private static void Map(ModelBuilder model, Action<EntityTypeBuilder<Journal>>? map)
    {
        Journal.Map(model);
        model.HasPostgresExtension("citext");
        map?.Invoke(model.Entity<Journal>());
    }

    private static Site Open(Provider provider, string rules, Action<EntityTypeBuilder<Journal>>? map = null)
    {
        var policy = Policy.For<Bookkeeper>(_ => []).AddText($"edition 2  resource Journal {{ {rules} }}").Build();
        return new Site(provider, "", model => Map(model, map), options => options.UseCharter(policy));
    }
}
