from tests.support.cases import case


async def test_a_direction_mark_is_refused_in_a_case_and_in_a_step(department):
    api = department.http("handler")
    refused = await api.post("/api/v1/claims", json=case(number="\u202e77-KC"))
    assert (refused.status_code, refused.json()["problems"][0]["field"]) == (422, "policy.number")
    amend = {"step": "amend", "reason": "Счёт", "policy": {"holder": {"account": "408\u200f17"}}}
    refused = await api.post(f"/api/v1/claims/{await department.register(case())}/steps", json=amend)
    assert (refused.status_code, refused.json()["problems"][0]["field"]) == (422, "policy.holder.account")
