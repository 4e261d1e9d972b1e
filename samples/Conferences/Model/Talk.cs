using System.ComponentModel.DataAnnotations;

namespace Conferences.Model;

public enum TalkStatus
{
    Draft,
    Submitted,
    Accepted,
    Rejected,
}

public class Talk
{
    public int Id { get; set; }

    [Required, StringLength(120)]
    public string Title { get; set; } = "";

    [StringLength(2000)]
    public string? Abstract { get; set; }

    [StringLength(40)]
    public string? Room { get; set; }

    public TalkStatus Status { get; set; }

    public int ConferenceId { get; set; }

    public Conference? Conference { get; set; }

    public int SpeakerId { get; set; }

    public Account? Speaker { get; set; }
}
