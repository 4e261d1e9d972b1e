using Xunit.Abstractions;
using Xunit.Sdk;

namespace Charter.TestSupport.Databases;

/// <summary>
/// Makes the cases of a <see cref="DatabaseTheoryAttribute"/>. A plain theory could not skip the PostgreSQL ones alone.
/// </summary>
public sealed class DatabaseTheoryDiscoverer(IMessageSink diagnostics) : IXunitTestCaseDiscoverer
{
    public IEnumerable<IXunitTestCase> Discover(
        ITestFrameworkDiscoveryOptions discoveryOptions,
        ITestMethod testMethod,
        IAttributeInfo factAttribute
    )
    {
        var display = discoveryOptions.MethodDisplayOrDefault();
        var options = discoveryOptions.MethodDisplayOptionsOrDefault();
        var types = testMethod
            .Method.GetParameters()
            .Select(parameter => parameter.ParameterType.ToRuntimeType())
            .ToList();
        if (!types.Contains(typeof(Provider)) || !types.All(type => type.IsEnum || type == typeof(bool)))
        {
            const string Error = "A [DatabaseTheory] takes a Provider, and besides only enums and booleans.";
            return [new ExecutionErrorTestCase(diagnostics, display, options, testMethod, Error)];
        }

        return Combinations(types)
            .Select(row =>
                row.Contains(Provider.Postgres) && PostgresServer.SkipReason is { } reason
                    ? new XunitSkippedDataRowTestCase(diagnostics, display, options, testMethod, reason, row)
                    : new XunitTestCase(diagnostics, display, options, testMethod, row)
            );
    }

    private static IEnumerable<object[]> Combinations(List<Type> types) =>
        types.Aggregate<Type, IEnumerable<object[]>>(
            [
                [],
            ],
            (rows, type) => rows.SelectMany(row => Values(type).Select(value => row.Append(value).ToArray()))
        );

    private static IEnumerable<object> Values(Type type) =>
        type == typeof(bool) ? [false, true] : Enum.GetValues(type).Cast<object>();
}
