using Charter.TestSupport.Conformance;
using Charter.TestSupport.Databases;
using Npgsql;

namespace Charter.Tests.Support;

public class DatabaseTests
{
    [DatabaseTheory]
    public void The_conformance_world_is_stored_whole(Provider provider)
    {
        var world = World.Load();
        using var database = TestDatabase.Create(provider);
        using var db = new ConformanceContext(database.Options<ConformanceContext>());
        db.Seed();
        database.Commands.Clear();

        Assert.Equal(
            world.Companies.Select(company => company.OwnerId),
            db.Companies.OrderBy(company => company.Id).Select(company => company.OwnerId).ToList()
        );
        Assert.Equal(
            world.Projects.Sum(project => project.Members.Count),
            db.Projects.SelectMany(project => project.Members).Count()
        );
        Assert.Equal(2, database.Commands.Count);
    }

    [ClusterFact]
    public void A_cluster_keeps_its_port_and_data_across_a_restart()
    {
        using var cluster = PostgresCluster.Create();
        var connectionString = cluster.ConnectionString + ";Pooling=false";
        Scalar(connectionString, "CREATE TABLE kept AS SELECT 7 AS n");

        cluster.Stop();
        Assert.Throws<NpgsqlException>(() => Scalar(connectionString, "SELECT 1"));
        cluster.Start();

        Assert.Equal(7, Scalar(connectionString, "SELECT n FROM kept"));
    }

    private static object? Scalar(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection(connectionString);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

    private sealed class ClusterFactAttribute : FactAttribute
    {
        public ClusterFactAttribute() =>
            Skip = PostgresCluster.IsInstalled ? null : "PostgreSQL's server programs are not installed.";
    }
}
