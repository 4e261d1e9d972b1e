namespace Conferences.Model;

public class Attendance
{
    public int Id { get; set; }

    public int ConferenceId { get; set; }

    public Conference? Conference { get; set; }

    public int AccountId { get; set; }

    public Account? Account { get; set; }
}
