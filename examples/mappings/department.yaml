# Sample: what a department's own register means.
#   claimclock audit their-register.xlsx --mapping examples/mappings/department.yaml
columns:
  Шифр: number
  Кто ведёт: handler
  Подразделение: ignore
values:
  peril:
    Авария водопровода: water
  handler:
    Отдел 1: handler
defaults:
  rulebook: rossiya-household
  timezone: Asia/Yekaterinburg
