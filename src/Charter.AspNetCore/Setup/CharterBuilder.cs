using Charter.Records;
using Charter.Reloads;
using Microsoft.Extensions.Primitives;

namespace Charter;

/// <summary>Adds rules, inputs and record loaders to an app's Charter.</summary>
public sealed class CharterBuilder<TUser>
    where TUser : class
{
    private readonly PolicyRecipe<TUser> _recipe;

    internal CharterBuilder(IServiceCollection services, PolicyRecipe<TUser> recipe)
    {
        Services = services;
        _recipe = recipe;
    }

    /// <summary>The app's services.</summary>
    public IServiceCollection Services { get; }

    /// <summary>Adds files, types, relations or rules to the policy. It runs again for each reload.</summary>
    public CharterBuilder<TUser> AddRules(Action<PolicyBuilder<TUser>> rules)
    {
        ArgumentNullException.ThrowIfNull(rules);
        return AddRules(
            (policy, _) =>
            {
                rules(policy);
                return Task.CompletedTask;
            }
        );
    }

    /// <summary>Adds rules that come from the app's services, such as its database.</summary>
    /// <param name="rules">
    /// Runs at start-up and for each reload, in a service scope of its own that has no user.
    /// </param>
    /// <param name="changes">
    /// Gives a token that fires when the rules have changed. It is asked anew before each load.
    /// </param>
    public CharterBuilder<TUser> AddRules(
        Func<PolicyBuilder<TUser>, IServiceProvider, Task> rules,
        Func<IServiceProvider, IChangeToken>? changes = null
    )
    {
        _recipe.Steps.Add(rules ?? throw new ArgumentNullException(nameof(rules)));
        if (changes is not null)
        {
            _recipe.Changes.Add(changes);
        }

        return this;
    }

    /// <summary>Says how guards load records of a type, in place of EF Core or where there is none.</summary>
    /// <param name="load">Gives the record with a key, or null when there is none.</param>
    public CharterBuilder<TUser> AddLoader<T, TKey>(Func<TKey, HttpContext, Task<T?>> load)
        where T : class
        where TKey : notnull
    {
        ArgumentNullException.ThrowIfNull(load);
        Services.AddSingleton(new AppLoader(typeof(T), typeof(TKey), async (key, http) => await load((TKey)key, http)));
        return this;
    }

    /// <summary>
    /// Supplies one of the policy's inputs for each request. Guards, guarded reads and saves then see it.
    /// </summary>
    /// <param name="input">
    /// Makes the input, once the user is known. Null gives none, so that a decision which needs it throws. For a hub or
    /// a circuit it gets a copy of the request that opened the connection.
    /// </param>
    public CharterBuilder<TUser> AddInput<T>(Func<HttpContext, T?> input)
        where T : notnull
    {
        ArgumentNullException.ThrowIfNull(input);
        if (typeof(T).GetMethod(nameof(Task.GetAwaiter), []) is not null)
        {
            throw new ArgumentException(
                "An input cannot be a task. Load what it needs in middleware, and pass that on in HttpContext.Items.",
                nameof(input)
            );
        }

        _recipe.Inputs.Add(http => input(http));
        return this;
    }
}
