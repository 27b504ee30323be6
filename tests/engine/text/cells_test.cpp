#include <doctest/doctest.h>

#include <pcg_random.hpp>

#include "text/dates.hpp"
#include "text/numbers.hpp"
#include "transnn/error.hpp"
#include "transnn/text.hpp"

using namespace transnn;
using Cells = std::vector<std::string>;

TEST_CASE("cells are quoted, and kept from running as formulas") {
  CHECK(csv_cell("plain text") == "plain text");
  CHECK(csv_cell("a,\"b\"") == "\"a,\"\"b\"\"\"");
  CHECK(csv_cell("=1+1") == "'=1+1");
  CHECK(csv_cell("-3") == "-3");
  CHECK(split_csv_row(" a , \"b, c\" ,,'@d") == Cells{"a", "b, c", "", "@d"});
  CHECK_THROWS_AS(split_csv_row("a,\"b"), InputError);
}

TEST_CASE("splitting undoes quoting for any text") {
  pcg64 random(1);
  const std::string alphabet = "a1 ,;\"'=-+@#%\t\n\r.";
  for (int trial = 0; trial < 5000; ++trial) {
    Cells cells(1 + random(3));
    std::string row;
    for (std::string& cell : cells) {
      for (auto length = random(5); length > 0; --length) cell += alphabet[random(alphabet.size())];
      row += csv_cell(cell) + ',';
    }
    row.back() = '\n';
    row += "next";
    std::string_view text = row;
    REQUIRE(take_csv_row(text) == cells);
    REQUIRE(text == "next");
  }
}

TEST_CASE("text cannot steer a terminal") {
  CHECK(terminal_safe("é\x1b[2J\n\xFF") == "é\\x1b[2J\\n\\xff");
  CHECK(terminal_safe("a\nb", true) == "a\nb");
  CHECK(terminal_safe(std::string{'\xE2', '\x80', '\xAE'}) == "\\u202e");
}

TEST_CASE("the nearest name is offered only when it is near") {
  const Cells known{"recovery", "transmission", "steps"};
  CHECK(nearest_name("recovrey", known) == "recovery");
  CHECK(nearest_name("Transmision", known) == "transmission");
  CHECK(!nearest_name("colour", known));
}

TEST_CASE("numbers are read as programs and spreadsheets write them") {
  CHECK(files::parse_number("-.25") == -0.25);
  CHECK(files::parse_number("+1e-3") == 0.001);
  CHECK(!files::parse_number("1x"));
  CHECK(!files::parse_number(""));
  CHECK(files::parse_cell_number("0,125", false) == 0.125);
  CHECK(files::parse_cell_number("0.7%", false) == 0.007);
  CHECK(files::parse_cell_number("1,234", true) == 1.234);
  CHECK(!files::parse_cell_number("1,234", false));
  CHECK(!files::parse_cell_number("1.234", true));
}

TEST_CASE("times of day are seconds since midnight") {
  CHECK(files::parse_clock("1:30 PM") == 48600);
}
