using System.Runtime.CompilerServices;
using Charter.Editions;
using Microsoft.Extensions.Logging;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// One policy on one model: how its conditions are lowered there, and what its edition does about hazards.
/// </summary>
internal sealed class MappedPolicy
{
    private static readonly ConditionalWeakTable<Policy, ConditionalWeakTable<ModelMap, MappedPolicy>> Known = [];

    private readonly Edition _edition;
    private readonly ILoggerFactory? _loggers;

    private MappedPolicy(Policy policy, ContextBinding binding)
    {
        _edition = policy.Edition;
        _loggers = binding.Loggers;
        Map = binding.Map;
        Map.ReadCollations(binding.Services);
        WithStoredUser = new ModelSchema(this, trustsUser: false);
        WithTrustedUser = new ModelSchema(this, trustsUser: true);

        foreach (var hazard in UnguardedRelations.In(policy.Model, Map))
        {
            Warn(hazard);
        }

        foreach (var hazard in SplitModels.UnguardedTwins(Map))
        {
            ThrowOrWarn(hazard);
        }
    }

    public ModelMap Map { get; }

    /// <summary>For an access that asks the database, also about the user's relations.</summary>
    public ModelSchema WithStoredUser { get; }

    /// <summary>
    /// For the filter of an access without a database, which takes the user's relations as they are in memory.
    /// </summary>
    public ModelSchema WithTrustedUser { get; }

    public static MappedPolicy Of(Policy policy, ContextBinding binding)
    {
        var byModel = Known.GetOrCreateValue(policy);
        return byModel.TryGetValue(binding.Map, out var known)
            ? known
            : byModel.GetOrAdd(binding.Map, new MappedPolicy(policy, binding));
    }

    /// <inheritdoc cref="Edition.Refuses"/>
    public bool Refuses(Hazard hazard) => _edition.Refuses(hazard, _loggers);

    /// <inheritdoc cref="Edition.ThrowOrWarn"/>
    public void ThrowOrWarn(Hazard hazard) => _edition.ThrowOrWarn(hazard, _loggers);

    /// <inheritdoc cref="Edition.Warn"/>
    public void Warn(Hazard hazard) => _edition.Warn(hazard, _loggers);
}
