using Conferences.Api;

var builder = WebApplication.CreateBuilder(args);

builder.Services.AddCharter<Account>(
    "conferences.charter",
    user: (principal, services) =>
        services.GetRequiredService<ConferenceDb>().Accounts.FindAsync(principal.AccountId()).AsTask(),
    roles: account => [account.Role]
);
builder.Services.AddSingleton<DemoDatabase>();
builder.Services.AddDbContext<ConferenceDb>(
    (services, options) => options.UseSqlite(services.GetRequiredService<DemoDatabase>().ConnectionString).UseCharter()
);

builder.Services.AddDemoAccounts();
builder.Services.AddControllersWithViews(options => options.Filters.Add(new AutoValidateAntiforgeryTokenAttribute()));
builder.Services.AddHealthChecks();

var app = builder.Build();
await app.Services.GetRequiredService<DemoDatabase>().PrepareAsync();

if (!app.Environment.IsDevelopment())
{
    app.UseExceptionHandler("/problem/500");
}

app.UseStatusCodePagesWithReExecute("/problem/{0}");
app.UseStaticFiles();
app.UseRouting();
app.UseAuthentication();
app.UseAuthorization();

app.MapControllers();
app.MapConferenceApi();
app.MapCharterExplorer("/charter");
app.MapHealthChecks("/health").Unguarded();

await app.RunAsync();
