using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public class RecursionTests
{
    [Theory]
    [InlineData("has_permission_on(:folders, to: :read) { if_permitted_to :read, :parent }")]
    [InlineData(
        "has_permission_on(:folders, to: :read) { if_permitted_to :enter }\n"
            + "has_permission_on(:folders, to: :enter) { if_permitted_to :read, :parent }"
    )]
    public void A_chain_is_followed_to_its_end(string rules)
    {
        var imported = Import(rules);
        var access = Load(imported);

        Assert.Empty(imported.Codes);
        Assert.True(access.Can("read", Below(new Folder { Open = true }, depth: 100)));
        Assert.False(access.Can("read", Below(new Folder(), depth: 100)));
    }

    [Fact]
    public void Two_steps_at_once_get_a_bound_and_a_warning()
    {
        var imported = Import(
            """
            has_permission_on :folders, to: :read, join_by: :and do
              if_permitted_to :read, :parent
              if_permitted_to :read, :original
            end
            """
        );
        var access = Load(imported);
        var open = new Folder { Id = 1, Open = true };

        Assert.Equal([ImportCode.Assumed, ImportCode.Assumed], imported.Codes);
        Assert.True(
            access.Can(
                "read",
                new Folder
                {
                    Id = 2,
                    Parent = open,
                    Original = open,
                }
            )
        );
        Assert.False(access.Can("read", new Folder { Id = 2, Parent = open }));
    }

    private static Imported Import(string rules) =>
        Imported.Roles(
            $"role :guest do\nhas_permission_on(:folders, to: :read) {{ if_attribute open: true }}\n{rules}\nend"
        );

    private static Access Load(Imported imported) => Depot.Load(imported).AddTypes(typeof(Folder)).Build().For(null);

    private static Folder Below(Folder top, int depth) =>
        Enumerable.Range(1, depth).Aggregate(top, (parent, id) => new() { Id = id, Parent = parent });

    public sealed class Folder
    {
        public int Id { get; init; }
        public bool Open { get; init; }
        public Folder? Parent { get; init; }
        public Folder? Original { get; init; }
    }
}
