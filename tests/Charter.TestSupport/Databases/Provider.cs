namespace Charter.TestSupport.Databases;

/// <summary>The databases that tests run against.</summary>
public enum Provider
{
    Sqlite,
    Postgres,
}
