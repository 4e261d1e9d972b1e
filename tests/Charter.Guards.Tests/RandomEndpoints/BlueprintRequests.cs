using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Charter.Guards.Tests.RandomEndpoints;

/// <summary>
/// Ann's requests to an endpoint. A choice has a record's number for each slot, or null to leave it out.
/// </summary>
internal static class BlueprintRequests
{
    /// <summary>
    /// Every way to fill the slots with her own record, a hidden one, one that she may only read, or nothing.
    /// </summary>
    public static IEnumerable<int?[]> Choices(Blueprint plan)
    {
        IEnumerable<int?[]> choices =
        [
            [],
        ];
        foreach (var slot in plan.Slots)
        {
            int?[] options = slot.Place == Place.Route ? [1, 2, 4] : [1, 2, 4, null];
            choices = choices.SelectMany(_ => options, (choice, option) => (int?[])[.. choice, option]);
        }

        return choices;
    }

    public static HttpRequestMessage Of(Blueprint plan, int?[] choice)
    {
        var request = new HttpRequestMessage { Method = HttpMethod.Post, Headers = { { HeaderScheme.Name, Ann } } };
        var path = plan.Style == Style.SharedRoute ? "/Go/Run" : "/go";
        var query = QueryString.Empty;
        var body = new JsonObject();
        foreach (var (slot, number) in plan.Slots.Zip(choice).Where(pair => pair.Second is not null))
        {
            var text = slot.IsSlug ? $"t{number}" : $"{number}";
            switch (slot.Place)
            {
                case Place.Route:
                    path += $"/{slot.Type.ToLowerInvariant()}s/{text}";
                    break;
                case Place.OptionalRoute:
                    path += $"/{text}";
                    break;
                case Place.Query:
                    query = query.Add(slot.Name, text);
                    break;
                case Place.QueryList:
                    query = query.Add(slot.Name, "1").Add(slot.Name, text);
                    break;
                case Place.Header:
                    request.Headers.Add(slot.Header, text);
                    break;
                default:
                    body[slot.Member] = InBody(slot, number!.Value);
                    break;
            }
        }

        request.RequestUri = new Uri(path + query, UriKind.Relative);
        request.Content = JsonContent.Create(body);
        return request;
    }

    private static JsonNode InBody(Slot slot, int number)
    {
        JsonNode Key(int one) => slot.IsSlug ? $"t{one}" : one;
        JsonObject Part(int one) => new() { [slot.Property] = Key(one) };

        return slot.Place switch
        {
            Place.BodyList => new JsonArray(Key(1), Key(number)),
            Place.NestedBody => Part(number),
            Place.NestedList => new JsonArray(Part(1), Part(number)),
            _ => Key(number),
        };
    }
}
