# Who may do what in the riding school.

front_page:
  show: if true
  sign_up: unless logged_in

lesson:
  # Riders see only what they have booked.
  show: if booked or responsible
  edit: if responsible
  cancel: if may_edit and not is_full # a full lesson always takes place

paperwork:
  applies_to: report, invoice
  show: if owner or responsible
  delete: if manager

user:
  edit: if self or manager
