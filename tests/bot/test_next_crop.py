def test_a_file_id_is_reused_and_uploaded_again_when_refused(api, crops, person):
    first = person.say("/getImage")["photo"]
    assert person.say("/getImage")["photo"] == first
    api.files.clear()
    assert person.say("/getImage")["photo"] != first
