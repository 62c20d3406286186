def test_a_line_that_has_lost_a_cell_is_refused(tmp_path):
    path = write_text(tmp_path, "date,a,b | 2020-01,1,10 | 2020-02,20 | 2020-03,3,30")
    assert "line 3" in refusal(path, column="a")


def test_days_of_one_year_with_the_year_first_are_refused(tmp_path):
    path = write_text(tmp_path, "date,a | 24-01-08,1 | 24-01-09,2 | 24-01-10,3")
    assert "year first" in refusal(path, column="a")
