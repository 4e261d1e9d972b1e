using Charter.TestSupport.Databases;

namespace Charter.Load.Driver;

/// <summary>A PostgreSQL cluster of its own with the world in it, and a folder with the policy.</summary>
internal sealed class Stage : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("charter-load-").FullName;

    public Stage()
    {
        World.Store(Database);
        Deploy(World.Narrow);
    }

    public PostgresCluster Cluster { get; } = PostgresCluster.Create();

    public World World { get; } = new();

    public string Database => Cluster.ConnectionString + ";Database=notes;Maximum Pool Size=16;Timeout=5";

    public string PolicyFile => Path.Combine(_folder, "site.charter");

    /// <summary>Replaces the policy as a deployment should: by renaming a new file.</summary>
    public void Deploy(string policy)
    {
        File.WriteAllText(PolicyFile + ".new", policy);
        File.Move(PolicyFile + ".new", PolicyFile, overwrite: true);
    }

    public void Dispose()
    {
        Cluster.Dispose();
        Directory.Delete(_folder, recursive: true);
    }
}
