using Charter.Analysis.Matrix;
using Charter.Tests.Conferences;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Language;

public class RecursionTests
{
    private const string Inherited = "resource Conference { allow read if Published or can read Parent }";

    private static readonly Account Ann = new() { Id = 1 };

    [Fact]
    public void A_chain_of_any_length_needs_no_stack()
    {
        var access = Load(Inherited).For(Ann);
        var chain = Chain(10_000);

        Assert.False(OnSmallStack(() => access.Can("read", chain[^1])));
        chain[0].Published = true;
        Assert.True(OnSmallStack(() => access.Can("read", chain[^1])));
        Assert.True(OnSmallStack(() => access.Explain("read", chain[^1])).Allowed);
    }

    [Theory]
    [InlineData(Inherited, false)]
    [InlineData("resource Conference { relation shut = Archived or shut of Parent  allow read if not shut }", true)]
    [InlineData(
        "resource Conference { relation shut = Archived or shut of Parent up to 9  allow read if not shut }",
        false
    )]
    public void A_cycle_in_the_data_proves_nothing_and_only_a_bound_denies(string policy, bool allowed)
    {
        var ring = Chain(3);
        ring[0].Parent = ring[2];

        Assert.Equal(allowed, Load(policy).For(Ann).Can("read", ring[1]));
    }

    [Fact]
    public void A_cycle_may_pass_through_several_privileges_and_a_deny_breaks_the_chain()
    {
        var access = Load(
                "resource Conference { allow read if Published or can list Parent  allow list if can read this  deny list if Archived }"
            )
            .For(Ann);
        var chain = Chain(5);
        chain[0].Published = true;
        chain[2].Archived = true;

        Assert.Equal([true, true, true, false, false], access.CanEach("read", chain));
    }

    [Fact]
    public void A_recursive_relation_keeps_its_arguments()
    {
        var access = Load(
                "resource Conference { relation under(id: int) = Id == id or under(id) of Parent  allow read if under(2) and not under(4) }"
            )
            .For(Ann);

        Assert.Equal([false, true, true, false, false], access.CanEach("read", Chain(5)));
    }

    [Fact]
    public void Rules_and_bounds_add_nothing_to_the_size_of_one_another()
    {
        static Access WithBound(int bound) =>
            Load(
                    $"resource Conference {{ allow read if Published {string.Concat(Enumerable.Range(0, 6).Select(i => $"allow read if Id > {i} and can read Parent up to {bound} "))} }}"
                )
                .For(Ann);
        var chain = Chain(34);
        chain[0].Published = true;

        Assert.InRange(WithBound(32).Roles.Plan("read", typeof(Conference)).Condition.Size, 1, 100);
        Assert.Equal([true, false], WithBound(32).CanEach("read", chain[32..]));
        Assert.Equal([true, false], WithBound(2).CanEach("read", chain[2..4]));
    }

    [Fact]
    public void A_link_that_is_not_loaded_throws_only_when_the_answer_needs_it()
    {
        var access = Load(Inherited).For(Ann);
        var chain = Chain(3);
        chain[0].ParentId = 99;

        Assert.Equal(
            "Conference.Parent",
            Assert.Throws<RelationNotLoadedException>(() => access.Can("read", chain[2])).Path
        );
        chain[1].Published = true;
        Assert.True(access.Can("read", chain[2]));
    }

    [Fact]
    public void CanSome_is_false_when_no_chain_could_end()
    {
        var policy = Load("resource Conference { allow read if (user.IsStaff and Published) or can read Parent }");

        Assert.False(policy.For(Ann).CanSome<Conference>("read"));
        Assert.True(policy.For(new Account { IsStaff = true }).CanSome<Conference>("read"));
    }

    [Fact]
    public void The_matrix_prints_it_as_written()
    {
        var rows = AccessMatrix
            .Of(
                Load(
                    Inherited.Replace("resource Conference { allow read", "role anyone { allow read on Conference")
                ).Model
            )
            .Rows;

        Assert.Equal("Published or can read Parent", rows.Single(row => row.Privilege == "read").Cells[0].Text);
    }

    [Theory]
    [InlineData("allow read if Published or not can read Parent", "through 'not', 'all' or a deny")]
    [InlineData("allow read if Parent.all(p => can read p)", "through 'not', 'all' or a deny")]
    [InlineData("allow read  deny read if can read Parent", "through 'not', 'all' or a deny")]
    [InlineData("allow read if Published or (can read Parent and can read Parent.Parent)", "two such steps at once")]
    [InlineData(
        "allow read if can read Parent or can list Parent up to 2  allow list if can read Parent up to 2",
        "counted apart"
    )]
    [InlineData(
        "allow read if Published or can list this  allow list if can read this",
        "without ever leaving the record"
    )]
    public void A_cycle_that_no_chain_can_settle_needs_a_bound_and_is_told_why(string rules, string why) =>
        Assert.All(Errors($"resource Conference {{ {rules} }}"), error =>
        {
            Assert.Equal("CHR0402", error.Code);
            Assert.Contains(why, error.Message);
        });

    private static Conference[] Chain(int length)
    {
        var chain = new Conference[length];
        for (var i = 0; i < length; i++)
        {
            chain[i] = new Conference { Id = i + 1, Parent = i == 0 ? null : chain[i - 1] };
        }

        return chain;
    }
}
