using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Charter.TestSupport.Databases;

/// <summary>A throw-away PostgreSQL server on a free loopback port. Disposing stops it and deletes its files.</summary>
public sealed class PostgresCluster : IDisposable
{
    private const int MostKilobytesPerProcess = 2 * 1024 * 1024;

    private readonly string _binaries;
    private readonly string? _account = UnprivilegedAccount();
    private readonly string _data;
    private readonly Process? _watchdog;
    private bool _disposed;

    private PostgresCluster(string binaries)
    {
        _binaries = binaries;

        // Root's own temporary folder may be closed to the account that runs the server.
        _data = Path.Combine(_account is null ? Path.GetTempPath() : "/tmp", $"charter-postgres-{Guid.NewGuid():N}");
        _watchdog = OperatingSystem.IsWindows() ? null : StartWatchdog();
    }

    /// <summary>Whether the server's programs were found on this machine.</summary>
    public static bool IsInstalled => PostgresBinaries.Folder is not null;

    /// <summary>The port, which stays the same across <see cref="Stop"/> and <see cref="Start"/>.</summary>
    public int Port { get; private set; }

    public bool IsRunning { get; private set; }

    /// <summary>Connects to the maintenance database as the superuser.</summary>
    public string ConnectionString =>
        $"Host=127.0.0.1;Port={Port};Username=postgres;Database=postgres;SSL Mode=Disable;GSS Encryption Mode=Disable";

    /// <summary>Creates a cluster and starts it.</summary>
    public static PostgresCluster Create()
    {
        var cluster = new PostgresCluster(
            PostgresBinaries.Folder
                ?? throw new InvalidOperationException(
                    "PostgreSQL's initdb and pg_ctl were not found. Install the server, or add its bin folder to PATH."
                )
        );
        try
        {
            cluster.Initialize();
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    /// <summary>Starts a stopped server, and returns when it accepts connections.</summary>
    public void Start()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (!IsRunning)
        {
            Run("pg_ctl", "start", "--wait", "--pgdata", _data, "--log", LogFile, "-o", $"-p {Port}");
            IsRunning = true;
        }
    }

    /// <summary>Stops the server, breaking its connections. Committed data stays.</summary>
    public void Stop() => Stop("fast");

    public void Dispose()
    {
        if (_disposed)
        {
            return;
        }

        _disposed = true;
        Stop("immediate");
        if (Directory.Exists(_data))
        {
            Directory.Delete(_data, recursive: true);
        }

        _watchdog?.StandardInput.Close();
        _watchdog?.Dispose();
    }

    private string LogFile => Path.Combine(_data, "server.log");

    private void Stop(string mode)
    {
        if (IsRunning)
        {
            Run("pg_ctl", "stop", "--wait", "--pgdata", _data, "--mode", mode);
            IsRunning = false;
        }
    }

    private void Initialize()
    {
        Run(
            "initdb",
            "--pgdata",
            _data,
            "--username",
            "postgres",
            "--auth",
            "trust",
            "--encoding",
            "UTF8",
            "--no-locale",
            "--no-sync"
        );
        File.AppendAllLines(
            Path.Combine(_data, "postgresql.conf"),
            [
                "listen_addresses = '127.0.0.1'",
                "unix_socket_directories = ''",
                "fsync = off",
                "synchronous_commit = off",
                "full_page_writes = off",
                "max_connections = 200",
                "statement_timeout = '2min'",
                // Tiny tables without statistics look costly to the planner, which then compiles each query for
                // seconds.
                "jit = off",
            ]
        );

        // Another process can take the port between our look and the server's start.
        for (var attempt = 1; !IsRunning; attempt++)
        {
            Port = FreePort();
            try
            {
                Start();
            }
            catch (InvalidOperationException) when (attempt < 3) { }
        }
    }

    // A test runner kills its host moments after the last test, too soon for an exit handler. This shell waits for its
    // input to close, which happens however this process ends, and then cleans up.
    private Process StartWatchdog() =>
        Process.Start(
            Command(
                "/bin/sh",
                [
                    "-c",
                    """trap '' HUP INT TERM; exec >/dev/null 2>&1; read -r _; "$0" stop --wait --pgdata "$1" --mode immediate; rm -rf "$1" """,
                    PostgresBinaries.In(_binaries, "pg_ctl"),
                    _data,
                ]
            )
        )!;

    private void Run(string program, params string[] arguments)
    {
        using var process = Process.Start(WithCappedMemory(PostgresBinaries.In(_binaries, program), arguments))!;
        var output = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            var said = output.Wait(TimeSpan.FromSeconds(5)) ? string.Concat(output.Result) : "";
            var log = File.Exists(LogFile) ? File.ReadAllText(LogFile) : "";
            throw new InvalidOperationException(
                $"{program} {arguments[0]} ended with code {process.ExitCode}.\n{said}{log}"
            );
        }
    }

    // A query that runs away then fails by itself, and does not take the machine with it.
    private ProcessStartInfo WithCappedMemory(string program, string[] arguments) =>
        OperatingSystem.IsLinux()
            ? Command(
                "/bin/sh",
                ["-c", $"ulimit -v {MostKilobytesPerProcess}; exec \"$0\" \"$@\"", program, .. arguments]
            )
            : Command(program, arguments);

    private ProcessStartInfo Command(string program, string[] arguments) =>
        new(program, arguments)
        {
            UserName = _account,
            WorkingDirectory = Path.GetDirectoryName(_data),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    // PostgreSQL refuses to run as root.
    private static string? UnprivilegedAccount()
    {
        if (OperatingSystem.IsWindows() || !Environment.IsPrivilegedProcess)
        {
            return null;
        }

        return File.ReadLines("/etc/passwd").Any(line => line.StartsWith("postgres:", StringComparison.Ordinal))
            ? "postgres"
            : "nobody";
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
