using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;

namespace Charter.Docs.Tests.Assumed;

/// <summary>The variables that an example may use without declaring them.</summary>
public abstract class Variables
{
    protected string[] args { get; } = [];
    protected WebApplicationBuilder builder { get; } = null!;
    protected WebApplication app { get; } = null!;
    protected DbContextOptionsBuilder options { get; } = null!;
    protected ModelBuilder modelBuilder { get; } = null!;
    protected AppDb db { get; } = null!;
    protected Policy<Account> policy { get; } = null!;
    protected Access access { get; } = null!;
    protected Account account { get; } = null!;
    protected Talk talk { get; } = null!;
}
