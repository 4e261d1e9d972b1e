using Charter.Analyzers.Tests.Support;

namespace Charter.Analyzers.Tests;

public class TypedIdTests
{
    [Theory]
    [InlineData("public readonly record struct OwnerKey(int Value);", true)]
    [InlineData("public sealed record OwnerKey(System.Guid Value);", true)]
    [InlineData("public record Key<T>(T Value); public record OwnerKey(string Value) : Key<string>(Value);", true)]
    [InlineData("public struct OwnerKey { public long Value; public bool IsEmpty => Value == 0; }", true)]
    [InlineData("public record struct OwnerKey(int Tenant, int Number);", false)]
    [InlineData("public class OwnerKey { public int Value { get; set; } }", false)]
    public async Task A_claim_converts_to_a_typed_id_and_to_no_other_type(string declaration, bool converts)
    {
        var diagnostics = await new Project(
            $"{declaration} public class Locker {{ public OwnerKey Owner {{ get; set; }} }}"
        )
            .WithPolicy(
                "user ClaimsUser resource Locker { allow read if Owner == user.Id or user.Claims.a.b == Owner }"
            )
            .Analyze();

        Assert.Equal(converts ? [] : ["CHR0301", "CHR0301"], diagnostics.Select(diagnostic => diagnostic.Id));
    }
}
