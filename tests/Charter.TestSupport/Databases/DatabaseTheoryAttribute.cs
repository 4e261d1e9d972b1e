using Xunit;
using Xunit.Sdk;

namespace Charter.TestSupport.Databases;

/// <summary>
/// Runs a test once for each <see cref="Provider"/>, which it takes as a parameter. Further parameters may be enums or
/// booleans, and the test runs for every combination of their values.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
[XunitTestCaseDiscoverer("Charter.TestSupport.Databases.DatabaseTheoryDiscoverer", "Charter.TestSupport")]
public sealed class DatabaseTheoryAttribute : FactAttribute;
