using Charter.Benchmarks;
using Charter.Benchmarks.Checks;
using Charter.Benchmarks.Data;
using Charter.Benchmarks.Measuring;
using Charter.Benchmarks.Memory;
using Charter.Benchmarks.Planning;

var suites = new Dictionary<string, Func<Results, Task>>
{
    ["checks"] = CheckSuite.Run,
    ["threads"] = ThreadSuite.Run,
    ["loading"] = LoadingSuite.Run,
    ["memory"] = MemorySuite.Run,
    ["lists"] = ListSuite.Run,
    ["key"] = KeySuite.Run,
    ["alternatives"] = AlternativesSuite.Run,
    ["recursion"] = RecursionSuite.Run,
    ["saves"] = SaveSuite.Run,
    ["endpoint"] = HttpSuites.Endpoint,
    ["load"] = HttpSuites.Load,
};
if (args.Except(suites.Keys).Any())
{
    Console.Error.WriteLine($"Name any of these suites, or none for all: {string.Join(", ", suites.Keys)}.");
    return 2;
}

var results = new Results();
foreach (var name in args.Length > 0 ? args : [.. suites.Keys])
{
    Console.WriteLine($"== {name}");
    await suites[name](results);
}

Console.WriteLine(results);
return results.AllMet ? 0 : 1;
