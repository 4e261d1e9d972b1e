using Charter.TestSupport.Databases;
using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.TestSupport.Hazards;

/// <summary>
/// Small policies on which authorization libraries have let the list differ from the check. A test class derives from
/// this one and says how to ask.
/// </summary>
public abstract class CheckAndListCases
{
    /// <summary>The day on which the cases take place.</summary>
    private static readonly DateOnly Today = DateOnly.FromDateTime(Domain.Now);

    private readonly Actor _me = new()
    {
        Id = 1,
        SquadId = 7,
        UnitCode = "ops",
    };

    [DatabaseTheory]
    public void A_deny_on_one_element_beats_an_allow_on_another(Provider provider) =>
        Expect<Paper>(
            provider,
            _me,
            [1],
            """allow read if Labels.any(l => l.Text == "Public")  deny read if Labels.any(l => l.Text == "Secret")""",
            new() { Id = 1, Labels = [new() { Text = "Public" }] },
            new() { Id = 2, Labels = [new() { Text = "Public" }, new() { Text = "Secret" }] },
            new() { Id = 3 }
        );

    [DatabaseTheory]
    public void A_ban_binds_only_the_one_it_names(Provider provider, bool asDeny) =>
        Expect<Club>(
            provider,
            _me,
            [1, 3],
            asDeny
                ? "allow read if OwnerId == user.Id  deny read if user.Id in Bans.ActorId"
                : "allow read if OwnerId == user.Id and not Bans.any(b => b.ActorId == user.Id)",
            new() { Id = 1, OwnerId = 1 },
            new()
            {
                Id = 2,
                OwnerId = 1,
                Bans = [new() { ActorId = 2 }, new() { ActorId = 1 }],
            },
            new()
            {
                Id = 3,
                OwnerId = 1,
                Bans = [new() { ActorId = 2 }],
            },
            new() { Id = 4, OwnerId = 2 }
        );

    [DatabaseTheory]
    public void An_element_with_a_null_is_not_the_same_as_no_element(Provider provider) =>
        Expect<Ticket>(
            provider,
            _me,
            [1],
            "allow read if Steps.any(s => s.Assignee == null)",
            new() { Id = 1, Steps = [new()] },
            new() { Id = 2, Steps = [new() { Assignee = _me }] },
            new() { Id = 3 }
        );

    [DatabaseTheory]
    public void All_holds_over_nothing(Provider provider) =>
        Expect<Ticket>(
            provider,
            _me,
            [1, 2],
            "allow read if Steps.all(s => s.Done)",
            new() { Id = 1 },
            new() { Id = 2, Steps = [new() { Done = true }, new() { Done = true }] },
            new() { Id = 3, Steps = [new() { Done = true }, new()] }
        );

    [DatabaseTheory]
    public void All_fails_on_an_element_whose_value_is_missing(Provider provider) =>
        Expect<Ticket>(
            provider,
            _me,
            [1],
            "allow read if Steps.all(s => s.Assignee.SquadId > 0)",
            new() { Id = 1, Steps = [new() { Assignee = _me }] },
            new() { Id = 2, Steps = [new() { Assignee = _me }, new()] }
        );

    [DatabaseTheory]
    public void Nobody_does_not_own_what_has_no_owner(Provider provider, bool byKey) =>
        Verify<Sheet>(
            provider,
            null,
            [],
            $"role anyone {{ allow read on Sheet if {(byKey ? "OwnerId == user.Id" : "Owner == user")} }}",
            [new() { Id = 1 }, new() { Id = 2, Owner = _me }]
        );

    [DatabaseTheory]
    public void Two_missing_values_are_not_equal(Provider provider) =>
        Expect<Sheet>(
            provider,
            new Actor { Id = 1 },
            [],
            "allow read if UnitCode == user.UnitCode or Binder.SquadId == user.SquadId or ProjectId == Binder.SquadId",
            new() { Id = 1 },
            new() { Id = 2, Binder = new() }
        );

    [DatabaseTheory]
    public void A_deny_on_a_missing_date_does_not_hold(Provider provider) =>
        Expect<Sheet>(
            provider,
            _me,
            [1, 2, 4],
            "allow read  deny read if Embargo > today",
            new() { Id = 1 },
            new() { Id = 2, Embargo = Today.AddDays(-1) },
            new() { Id = 3, Embargo = Today.AddDays(1) },
            new() { Id = 4, Embargo = Today }
        );

    [DatabaseTheory]
    public void A_missing_reference_fails_only_its_own_alternative(Provider provider) =>
        Expect<Sheet>(
            provider,
            _me,
            [1, 2],
            "allow read if Binder.SquadId == user.SquadId or Owner == user",
            new() { Id = 1, Owner = _me },
            new()
            {
                Id = 2,
                Binder = new() { SquadId = 7 },
            },
            new()
            {
                Id = 3,
                Binder = new() { SquadId = 8 },
            },
            new() { Id = 4 }
        );

    [DatabaseTheory]
    public void A_row_that_qualifies_twice_is_listed_once(Provider provider)
    {
        _me.Circles = [new() { Id = 1 }, new() { Id = 2 }];
        Expect<Board>(
            provider,
            _me,
            [1],
            "allow read if SharedWith.any(c => c in user.Circles)",
            new() { Id = 1, SharedWith = [.. _me.Circles] },
            new() { Id = 2, SharedWith = [new() { Id = 3 }] }
        );
    }

    [DatabaseTheory]
    public void An_enum_stored_as_text_is_ordered_by_value(Provider provider) =>
        Expect<Sheet>(
            provider,
            _me,
            [1, 2],
            "allow read if Severity <= \"Medium\"",
            new() { Id = 1, Severity = Severity.Low },
            new() { Id = 2, Severity = Severity.Medium },
            new() { Id = 3, Severity = Severity.High }
        );

    [DatabaseTheory]
    public void A_deny_on_a_subtype_holds_in_a_list_of_the_base(Provider provider) =>
        Verify<Payment>(
            provider,
            _me,
            [1, 4],
            "resource Payment { allow read }  resource Wire { deny read }",
            [new() { Id = 1 }, new Wire { Id = 2 }, new ForeignWire { Id = 3 }, new Cheque { Id = 4 }]
        );

    [DatabaseTheory]
    public void The_user_may_have_five_thousand_ids(Provider provider)
    {
        _me.ProjectIds = [.. Enumerable.Range(1, 5_000).Select(number => number * 2)];
        Expect<Sheet>(
            provider,
            _me,
            [1, 3],
            "allow read if ProjectId in user.ProjectIds",
            new() { Id = 1, ProjectId = 2 },
            new() { Id = 2, ProjectId = 3 },
            new() { Id = 3, ProjectId = 10_000 },
            new() { Id = 4 }
        );
    }

    [DatabaseTheory]
    public void The_user_may_have_five_thousand_ids_in_a_lambda(Provider provider)
    {
        _me.ProjectIds = [.. Enumerable.Range(1, 5_000).Select(number => number * 2)];
        Expect<Sheet>(
            provider,
            _me,
            [2],
            "allow read if user.ProjectIds.any(id => id == ProjectId)",
            new() { Id = 1, ProjectId = 9_999 },
            new() { Id = 2, ProjectId = 10_000 }
        );
    }

    [DatabaseTheory]
    public void A_condition_may_have_five_thousand_alternatives(Provider provider) =>
        Expect<Sheet>(
            provider,
            _me,
            [2],
            "allow read if "
                + string.Join(" or ", Enumerable.Range(1, 5_000).Select(number => $"ProjectId == {number * 2}")),
            new() { Id = 1, ProjectId = 9_999 },
            new() { Id = 2, ProjectId = 10_000 },
            new() { Id = 3 }
        );

    [DatabaseTheory]
    public void Text_that_looks_like_sql_stays_text(Provider provider)
    {
        _me.UnitCode = "x' OR '1'='1";
        Expect<Sheet>(
            provider,
            _me,
            [1, 2],
            "allow read if UnitCode == user.UnitCode or UnitCode == \"'; --%\"",
            new() { Id = 1, UnitCode = _me.UnitCode },
            new() { Id = 2, UnitCode = "'; --%" },
            new() { Id = 3, UnitCode = "x" }
        );
    }

    /// <summary>
    /// Stores the user and the rows, and asserts that every way of asking for <c>read</c> allows just the given keys.
    /// </summary>
    protected abstract void Verify<T>(Provider provider, Actor? user, int[] allowed, string policy, T[] rows)
        where T : Keyed;

    private void Expect<T>(Provider provider, Actor user, int[] allowed, string rules, params T[] rows)
        where T : Keyed => Verify(provider, user, allowed, $"resource {typeof(T).Name} {{ {rules} }}", rows);
}
