using System.Diagnostics;
using Charter.Load.Site;

namespace Charter.Load.Driver;

/// <summary>Sites in a process of their own, with a client for the loopback address of each.</summary>
internal sealed class Instance : IDisposable
{
    private readonly Process _process;
    private readonly Dictionary<SiteKind, HttpClient> _clients = [];

    public Instance(string database, string policyFile, params SiteKind[] kinds)
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        _process = Process.Start(
            new ProcessStartInfo(
                host,
                [typeof(Instance).Assembly.Location, database, policyFile, .. kinds.Select(kind => kind.ToString())]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                WorkingDirectory = Path.GetDirectoryName(policyFile),
            }
        )!;
        foreach (var kind in kinds)
        {
            if (
                !Uri.TryCreate(_process.StandardOutput.ReadLine(), UriKind.Absolute, out var address)
                || !address.IsLoopback
            )
            {
                Dispose();
                throw new InvalidOperationException(
                    "The site did not start on a loopback address. Its error is above."
                );
            }

            _clients[kind] = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
            {
                BaseAddress = address,
                Timeout = TimeSpan.FromSeconds(60),
            };
        }
    }

    public async Task<HttpResponseMessage> Send(SiteKind site, HttpMethod method, string path, Visitor user)
    {
        using var request = new HttpRequestMessage(method, path) { Headers = { { HeaderSignIn.Header, user.Header } } };
        return await _clients[site].SendAsync(request);
    }

    public void Dispose()
    {
        foreach (var client in _clients.Values)
        {
            client.Dispose();
        }

        _process.StandardInput.Close();
        if (!_process.WaitForExit(TimeSpan.FromSeconds(10)))
        {
            _process.Kill();
        }

        _process.Dispose();
    }
}
