using Charter.TestSupport.Hazards;
using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.Tests.Hazards;

internal static class HazardPolicy
{
    public static Policy<Actor> Load(string text) =>
        Policy.For<Actor>(actor => actor.Roles).UseTimeProvider(Domain.Clock).AddText(text).Build();
}
