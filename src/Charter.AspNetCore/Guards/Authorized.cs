using System.Reflection;
using Charter.Guards;
using Microsoft.Extensions.Validation;

namespace Charter;

/// <summary>
/// A handler's parameter that holds the very object that a guard checked. Nothing in the request binds to it. Where the
/// guards have checked several of a type, the parameter's name picks one: <c>target</c> goes with the key
/// <c>targetId</c>.
/// </summary>
#pragma warning disable ASP0029
[SkipValidation] // Without it, AddValidation validates the stored record, or reads it before its guard has run.
#pragma warning restore ASP0029
public sealed class Authorized<T> : IBindableFromHttpContext<Authorized<T>>
    where T : class
{
    private readonly GuardRun? _run;
    private readonly string? _name;
    private readonly IReadOnlyList<T>? _records;

    /// <summary>Wraps records, for a unit test that calls a handler directly.</summary>
    public Authorized(params IEnumerable<T> records) => _records = [.. records];

    internal Authorized(GuardRun? run, string? name)
    {
        _run = run;
        _name = name;
    }

    /// <summary>The record.</summary>
    public T Record =>
        Handed is [var only]
            ? (T)only
            : throw new InvalidOperationException($"The guard has checked a list of {typeof(T).Name}. Use Records.");

    /// <summary>The records of a guard whose key is a list, in the order of the keys and without repeats.</summary>
    public IReadOnlyList<T> Records => _records ?? [.. Handed.Cast<T>()];

    // Some guards run after the parameters are bound.
    private IReadOnlyList<object> Handed =>
        (IReadOnlyList<object>?)_records
        ?? _run?.Handed(typeof(T), _name)
        ?? throw new InvalidOperationException(
            $"No guard has checked a {typeof(T).Name} for the parameter '{_name}'. "
                + "Name the parameter after the guard's key."
        );

    static ValueTask<Authorized<T>?> IBindableFromHttpContext<Authorized<T>>.BindAsync(
        HttpContext context,
        ParameterInfo parameter
    ) => new(new Authorized<T>(GuardRun.Of(context), parameter.Name));
}
