using System.Security.Claims;
using BenchmarkDotNet.Attributes;
using Charter.Benchmarks.Measuring;
using Microsoft.AspNetCore.Authorization;

namespace Charter.Benchmarks.Checks;

/// <summary>
/// One decision, in each of the ways to make it. Every method decides all posts and counts those that it allows.
/// </summary>
[MemoryDiagnoser]
public class CheckBenchmarks
{
    private readonly Post[] _posts = Blogging.Posts;
    private readonly Writer _user = Blogging.Author;
    private readonly ClaimsPrincipal _principal = Blogging.Principal(Blogging.Author);
    private readonly IAuthorizationService _service = Blogging.AuthorizationService();
    private readonly Policy<Writer> _policy = Blogging.Policy(Blogging.Rules);
    private readonly Access _access;
    private readonly Access _accessInLargePolicy;

    public CheckBenchmarks()
    {
        _access = _policy.For(_user);
        _accessInLargePolicy = Blogging.Policy(Blogging.Rules + Blogging.OtherRules(10_000, 200)).For(_user);

        var expected = Array.ConvertAll(_posts, post => Blogging.HandWritten(_user, post));
        Results.Agree("The outcomes are mixed", [false, true], expected.Distinct().Order());
        Results.Agree(nameof(Can), expected, _posts.Select(post => _access.Can("update", post)));
        Results.Agree(
            nameof(CanInLargePolicy),
            expected,
            _posts.Select(post => _accessInLargePolicy.Can("update", post))
        );
        Results.Agree(
            nameof(AuthorizationService),
            expected,
            _posts.Select(post => _service.AuthorizeAsync(_principal, post, "update").Result.Succeeded)
        );
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Blogging.PostCount)]
    public int HandWritten() => CountAllowed(_user, _posts);

    [Benchmark(OperationsPerInvoke = Blogging.PostCount)]
    public int Can() => CountAllowed(_access, _posts);

    [Benchmark(OperationsPerInvoke = Blogging.PostCount)]
    public int CanInLargePolicy() => CountAllowed(_accessInLargePolicy, _posts);

    [Benchmark(OperationsPerInvoke = Blogging.PostCount)]
    public int ForAndCan()
    {
        var allowed = 0;
        foreach (var post in _posts)
        {
            allowed += _policy.For(_user).Can("update", post) ? 1 : 0;
        }

        return allowed;
    }

    [Benchmark(OperationsPerInvoke = Blogging.PostCount)]
    public async Task<int> AuthorizationService()
    {
        var allowed = 0;
        foreach (var post in _posts)
        {
            allowed += (await _service.AuthorizeAsync(_principal, post, "update")).Succeeded ? 1 : 0;
        }

        return allowed;
    }

    internal static int CountAllowed(Writer user, Post[] posts)
    {
        var allowed = 0;
        foreach (var post in posts)
        {
            allowed += Blogging.HandWritten(user, post) ? 1 : 0;
        }

        return allowed;
    }

    internal static int CountAllowed(Access access, Post[] posts)
    {
        var allowed = 0;
        foreach (var post in posts)
        {
            allowed += access.Can("update", post) ? 1 : 0;
        }

        return allowed;
    }
}
