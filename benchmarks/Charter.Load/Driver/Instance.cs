using System.Diagnostics;
using Charter.Load.Site;

namespace Charter.Load.Driver;

/// <summary>The site in a process of its own, with a client for its loopback address.</summary>
internal sealed class Instance : IDisposable
{
    private readonly Process _process;
    private readonly HttpClient _client;

    public Instance(SiteKind kind, string database, string policyFile)
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        _process = Process.Start(new ProcessStartInfo(host, [typeof(Instance).Assembly.Location, kind.ToString(), database, policyFile])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            WorkingDirectory = Path.GetDirectoryName(policyFile),
        })!;
        if (!Uri.TryCreate(_process.StandardOutput.ReadLine(), UriKind.Absolute, out var address) || !address.IsLoopback)
        {
            Stop();
            throw new InvalidOperationException("The site did not start on a loopback address. Its error is above.");
        }

        _client = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false }) { BaseAddress = address, Timeout = TimeSpan.FromSeconds(60) };
    }

    public async Task<HttpResponseMessage> Send(HttpMethod method, string path, Visitor? user)
    {
        using var request = new HttpRequestMessage(method, path);
        if (user is not null)
        {
            request.Headers.Add(HeaderSignIn.Header, user.Header);
        }

        return await _client.SendAsync(request);
    }

    public void Dispose()
    {
        _client.Dispose();
        Stop();
    }

    private void Stop()
    {
        _process.StandardInput.Close();
        if (!_process.WaitForExit(TimeSpan.FromSeconds(10)))
        {
            _process.Kill();
        }

        _process.Dispose();
    }
}
