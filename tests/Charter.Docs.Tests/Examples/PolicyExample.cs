using Charter.Docs.Tests.Assumed;
using Charter.Docs.Tests.Pages;

namespace Charter.Docs.Tests.Examples;

/// <summary>
/// Loads a policy example as edition 2, against the page's own types and the assumed ones. Its user is an account, or
/// else has claims.
/// </summary>
internal static class PolicyExample
{
    public static IEnumerable<string> Faults(Example example, IEnumerable<Type> pageTypes)
    {
        var assumed = typeof(Account)
            .Assembly.GetExportedTypes()
            .Where(type => type.Namespace == typeof(Account).Namespace);
        Type[] types =
        [
            .. pageTypes
                .OrderByDescending(type => type.Namespace!.Length)
                .Concat(assumed)
                .DistinctBy(type => type.Name),
        ];
        return new[] { Load<Account>(example, types), Load<ClaimsUser>(example, types) }
            .MinBy(faults => faults.Count)!
            .Select(fault => $"{example.Page}({example.Line + fault.Line - 1}): {fault.Code}: {fault.Message}");
    }

    private static IReadOnlyList<PolicyDiagnostic> Load<TUser>(Example example, Type[] types)
        where TUser : class
    {
        try
        {
            return Policy.For<TUser>(_ => []).Edition(2).AddText(example.Text).AddTypes(types).Build().Warnings;
        }
        catch (PolicyException error)
        {
            return error.Diagnostics;
        }
    }
}
