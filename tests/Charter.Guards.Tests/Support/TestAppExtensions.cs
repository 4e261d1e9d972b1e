namespace Charter.Guards.Tests.Support;

internal static class TestAppExtensions
{
    /// <summary>What edition 1 has let pass.</summary>
    public static List<string> Warnings(this TestApp app) =>
        app.Log["EditionWarning"].ConvertAll(entry => entry.Message);

    /// <summary>What Ann gets for each request.</summary>
    public static async Task<List<string>> Answers(this TestApp app, params string[] requests)
    {
        List<string> answers = [];
        foreach (var request in requests)
        {
            answers.Add(await app.Text(request, Ann));
        }

        return answers;
    }

    /// <summary>What Ann gets for each body.</summary>
    public static async Task<List<string>> AnswersTo(this TestApp app, string request, params object[] bodies)
    {
        List<string> answers = [];
        foreach (var body in bodies)
        {
            answers.Add(await app.Text(request, Ann, body));
        }

        return answers;
    }
}
