namespace Conferences.Model;

public class Account
{
    public int Id { get; set; }

    public string Name { get; set; } = "";

    public string Role { get; set; } = "";
}
