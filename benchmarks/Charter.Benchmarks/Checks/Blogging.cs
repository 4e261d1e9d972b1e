using System.Security.Claims;
using System.Text;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.Benchmarks.Checks;

internal sealed record Writer(int Id, string[] Roles);

internal sealed record Blog(int Id, int OwnerId);

internal sealed record Post(int Id, int AuthorId, int BlogId, bool Locked)
{
    public Blog Blog { get; init; } = null!;
}

/// <summary>
/// The basic workload: editors update any post, authors those that they wrote or whose blog they own, and nobody a
/// locked one.
/// </summary>
internal static class Blogging
{
    public const int PostCount = 1_024;

    public const string Rules = """
        role editor { allow update on Post }
        role author { allow update on Post if AuthorId == user.Id or Blog.OwnerId == user.Id }
        resource Post { deny update if Locked }

        """;

    public static Writer Author { get; } = new(1, ["reader", "author"]);

    public static Post[] Posts { get; } = MakePosts();

    public static Policy<Writer> Policy(string rules) =>
        Charter.Policy.For<Writer>(writer => writer.Roles).AddText(rules).Build();

    /// <summary>
    /// Rules for other roles than the author's, on the same type, a quarter of them for the same privilege.
    /// </summary>
    public static string OtherRules(int count, int roles)
    {
        var text = new StringBuilder();
        for (var rule = 0; rule < count; rule++)
        {
            text.Append(
                rule % 4 == 0
                    ? $"role other{rule % roles} {{ allow update on Post if Id == {rule} and not Locked }}\n"
                    : $"role other{rule % roles} "
                        + $"{{ allow act{rule % 50} on Post if Blog.OwnerId == user.Id and Id > {rule} }}\n"
            );
        }

        return text.ToString();
    }

    public static bool HandWritten(Writer user, Post post) =>
        !post.Locked
        && (
            user.Roles.Contains("editor")
            || (user.Roles.Contains("author") && (post.AuthorId == user.Id || post.Blog.OwnerId == user.Id))
        );

    public static ClaimsPrincipal Principal(Writer user) =>
        new(
            new ClaimsIdentity(
                [
                    new(ClaimTypes.NameIdentifier, $"{user.Id}"),
                    .. user.Roles.Select(role => new Claim(ClaimTypes.Role, role)),
                ],
                "benchmark"
            )
        );

    public static IAuthorizationService AuthorizationService() =>
        new ServiceCollection()
            .AddLogging()
            .AddAuthorizationCore(options =>
                options.AddPolicy("update", policy =>
                    policy.AddRequirements(new OperationAuthorizationRequirement { Name = "update" })
                )
            )
            .AddSingleton<IAuthorizationHandler, PostHandler>()
            .BuildServiceProvider()
            .GetRequiredService<IAuthorizationService>();

    private static Post[] MakePosts()
    {
        var random = new Random(1);
        var blogs = Enumerable.Range(1, 16).Select(id => new Blog(id, random.Next(1, 5))).ToArray();
        Post Make(int id)
        {
            var author = random.Next(1, 5);
            var blog = blogs[random.Next(blogs.Length)];
            return new Post(id, author, blog.Id, random.Next(5) == 0) { Blog = blog };
        }

        return [.. Enumerable.Range(1, PostCount).Select(Make)];
    }

    private sealed class PostHandler : AuthorizationHandler<OperationAuthorizationRequirement, Post>
    {
        protected override Task HandleRequirementAsync(
            AuthorizationHandlerContext context,
            OperationAuthorizationRequirement requirement,
            Post resource
        )
        {
            var user = context.User;
            if (
                requirement.Name == "update"
                && !resource.Locked
                && (
                    user.IsInRole("editor")
                    || (
                        user.IsInRole("author")
                        && int.TryParse(user.FindFirstValue(ClaimTypes.NameIdentifier), out var id)
                        && (resource.AuthorId == id || resource.Blog.OwnerId == id)
                    )
                )
            )
            {
                context.Succeed(requirement);
            }

            return Task.CompletedTask;
        }
    }
}
