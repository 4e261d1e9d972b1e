using System.Security.Claims;
using System.Text.Json;

namespace Charter.Claims;

/// <summary>Finds the values that a name such as <c>email</c> or <c>realm_access.roles</c> stands for.</summary>
internal static class ClaimReader
{
    private const string JsonArray = "JSON_ARRAY";

    /// <param name="claims">Where to look.</param>
    /// <param name="name">The name.</param>
    /// <param name="withCounterparts">Whether a claim that nothing has renamed counts under its other name too.</param>
    public static string[] Read(List<Claim> claims, string name, bool withCounterparts = true)
    {
        List<string> values = [];
        foreach (var claim in Named(claims, name, withCounterparts))
        {
            values.Add(claim.Value);
            if (ClaimNames.IsScope(claim) && claim.Value.Contains(' '))
            {
                values.AddRange(claim.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries));
            }
            else if (claim.ValueType == JsonArray)
            {
                AddFromJson(claim.Value, null, values);
            }
        }

        // A claim's own name may hold dots too, so each dot is tried as the end of it.
        for (var dot = name.IndexOf('.'); dot >= 0 && values.Count == 0; dot = name.IndexOf('.', dot + 1))
        {
            foreach (var claim in Named(claims, name[..dot], withCounterparts))
            {
                AddFromJson(claim.Value, name[(dot + 1)..], values);
            }
        }

        return [.. values];
    }

    private static List<Claim> Named(List<Claim> claims, string name, bool withCounterparts)
    {
        var named = claims.FindAll(claim => ClaimNames.IsCalled(claim, name));
        return named.Count > 0 || !withCounterparts
            ? named
            : claims.FindAll(claim => ClaimNames.IsCounterpart(claim, name));
    }

    private static void AddFromJson(string text, string? path, List<string> values)
    {
        if (text.AsSpan().TrimStart() is not ['{' or '[', ..])
        {
            return;
        }

        try
        {
            using var document = JsonDocument.Parse(text);
            Add(document.RootElement, path, values);
        }
        catch (JsonException)
        {
            // Text that is not JSON has no members.
        }
    }

    /// <summary>Adds what stands at a path below an element. An array stands for each of its items.</summary>
    private static void Add(JsonElement element, string? path, List<string> values)
    {
        if (element.ValueKind == JsonValueKind.Array)
        {
            foreach (var item in element.EnumerateArray())
            {
                Add(item, path, values);
            }
        }
        else if (path is not null && element.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in element.EnumerateObject())
            {
                if (path == member.Name)
                {
                    Add(member.Value, null, values);
                }
                else if (path.StartsWith(member.Name + ".", StringComparison.Ordinal))
                {
                    Add(member.Value, path[(member.Name.Length + 1)..], values);
                }
            }
        }
        else if (path is null && element.ValueKind != JsonValueKind.Null)
        {
            values.Add(element.ValueKind == JsonValueKind.String ? element.GetString()! : element.GetRawText());
        }
    }
}
