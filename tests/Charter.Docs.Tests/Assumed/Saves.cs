namespace Charter.Docs.Tests.Assumed;

public class Article
{
    public int Id { get; set; }
    public DateTime CreatedAt { get; set; }
    public DateTime UpdatedAt { get; set; }
    public bool Deleted { get; set; }
}

public class AuditEntry
{
    public int Id { get; set; }
    public string Text { get; set; } = "";
}
