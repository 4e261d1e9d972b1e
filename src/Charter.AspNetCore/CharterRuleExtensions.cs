using Charter.Reloads;
using Charter.Users;

namespace Charter;

/// <summary>For apps that keep rules in a database.</summary>
public static class CharterRuleExtensions
{
    /// <summary>Builds the whole policy as a reload would, without putting it in force.</summary>
    /// <param name="services">
    /// What the code in <c>AddRules</c> reads with. A request's services let it see the rows of that request's open
    /// transaction.
    /// </param>
    /// <param name="text">Policy text to try along with the rest, such as a row that is not stored yet.</param>
    /// <returns>Why a reload would fail, with one entry for each error. Empty when it would succeed.</returns>
    public static async Task<IReadOnlyList<string>> CheckRulesAsync(this IServiceProvider services, string? text = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        var source = services.GetService<PolicySource>()
            ?? throw new InvalidOperationException(
                "Charter is not among the app's services. Call AddCharter at start-up."
            );
        if (!services.GetRequiredService<PolicyHost>().IsRoot(services.GetRequiredService<IServiceProvider>()))
        {
            return await source.Check(services, text);
        }

        await using var scope = services.CreateAsyncScope();
        return await source.Check(scope.ServiceProvider, text);
    }
}
