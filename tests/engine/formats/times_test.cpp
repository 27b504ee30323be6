#include "reading.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_CASE("dates as people write them") {
  for (const std::string date : {"2020-01-13",
                                 "13/01/2020",
                                 "01/13/2020",
                                 "1/13/20",
                                 "13.01.2020",
                                 "13 Jan 2020",
                                 "13-Jan-20",
                                 "13JAN2020",
                                 "January 13th, 2020",
                                 "20200113",
                                 "20200113T000000Z",
                                 "20200113 0000",
                                 "20200113 00:00:00",
                                 "2020011300",
                                 "202001130000",
                                 "20200113000000",
                                 "20200113000000000",
                                 "2020-01-12 19:00 America/New_York",
                                 "2020-01-12 7:00 pm America/New_York",
                                 "2020-01-13T05:30:00.0+05:30",
                                 "2020-01-13T01:00+01:00",
                                 "2020-01-12 7:00 PM EST",
                                 "Mon, 13 Jan 2020 00:00:00 GMT",
                                 "Mon Jan 13 00:00:00 2020",
                                 "2020-01-13 01:00 Europe/Paris"}) {
    CAPTURE(date);
    CHECK(sketch("source,target,date\na,b,\"" + date + "\"\n") == "a-b@1578873600");
  }
  CHECK(sketch("a b {'time': datetime.datetime(2020, 1, 13, 0, 1)}\n") == "a-b@1578873660");
  CHECK(sketch("a b {'date': datetime.date(2020, 1, 13)}\n") == "a-b@1578873600");
  CHECK(refusal_of("a b 13 Jan 2020\nb c 1 Feb 2020\n") == Has("ambiguous"));
  CHECK(sketch("source,target,year,month,day\na,b,2020,1,13\n") == "a-b@1578873600");
  CHECK(sketch("source,target,date\na,b,43843.5\n", {.dates = "spreadsheet"}) == "a-b@1578916800");
  const std::string summer = "source,target,date\na,b,2020-07-01 02:00\n";
  CHECK(sketch(summer, {.timezone = "Europe/Paris"}) == "a-b@1593561600");
  CHECK(refusal_of(summer, {.timezone = "Paris"}) == Has("unknown"));
}

TEST_CASE("a zone has its summer time, and an hour that its clocks repeat or skip is refused") {
  const std::string list = "source,target,date\na,b,";
  CHECK(sketch(list + "2020-07-01 02:00", {.timezone = "CET"}) == "a-b@1593561600");
  CHECK(sketch(list + "2020-07-01 02:00 CET") == "a-b@1593561600");
  CHECK(refusal_of(list + "2020-10-25 02:30", {.timezone = "CET"}) == Has("repeat"));
  CHECK(refusal_of(list + "2020-10-25 02:30 Europe/Paris") == Has("+02:00 or +01:00"));
  CHECK(refusal_of(list + "2020-03-29 02:30", {.timezone = "Europe/Paris"}) == Has("skip"));
  CHECK(sketch(list + "2020-10-25 02:30 CEST") == "a-b@1603585800");
  CHECK(sketch(list + "2020-10-25 02:30 CET") == "a-b@1603589400");
}

TEST_CASE("numbers are dates if most have that form") {
  const std::string list = "source,target,time\na,b,197001012330\na,b,197001020030\n";
  CHECK(sketch(list) == "a-b@84600 a-b@88200");
  CHECK(sketch(list + "a,b,19700102003000.5\n") == "a-b@84600 a-b@88200 a-b@88200.5");
  CHECK(sketch(list, {.timezone = "+01:00"}) == "a-b@81000 a-b@84600");
  CHECK(refusal_of(list + "a,b,197002300030\n") == Has("f:4: most times are dates"));
  CHECK(sketch(list, {.dates = "numbers"}) == "a-b@197001012330 a-b@197001020030");
  CHECK(sketch("source,target,time\na,b,20200131\na,b,20200132\na,b,20200133\n") ==
        "a-b@20200131 a-b@20200132 a-b@20200133");
}

TEST_CASE("times of day pass midnight only where that is plain or said") {
  const std::string night = "source,target,time\na,b,22:00\nb,c,23:00\nc,d,00:00\n";
  CHECK(refusal_of(night) == Has("f:4: the time of day"));
  CHECK(sketch(night, {.overnight = true}) == "a-b@79200 b-c@82800 c-d@86400");
  CHECK(sketch(night, {.overnight = false}) == "c-d@0 a-b@79200 b-c@82800");
  for (const std::string list :
       {"source,target,start,end\na,b,", "source,target,date,start,end\na,b,1970-01-01,"}) {
    CAPTURE(list);
    CHECK(sketch(list + "23:30,00:15") == "a-b@84600..87300");
    CHECK(refusal_of(list + "11:00,10:55") ==
          Has(R"(ends at "10:55", before it starts at "11:00")"));
    CHECK(sketch(list + "11:00,10:55", {.overnight = true}) == "a-b@39600..125700");
  }
}

TEST_CASE("a time may be a span") {
  CHECK(sketch("source,target,time\na,b,-1 days +23:00:00\nb,c,1 days\nc,d,90.5 s\n") ==
        "a-b@-3600 c-d@90.5 b-c@86400");
}

TEST_CASE("a contact of unknown length is refused") {
  for (const std::string duration : {"", "NA", "-1", "-5 min"}) {
    CAPTURE(duration);
    const std::string list = "source,target,start,duration\na,b,0,5\nb,c,1," + duration + "\n";
    CHECK(refusal_of(list) == Has("f:3: the duration is"));
    CHECK(sketch(list, {.lasting = false}) == "a-b@0 b-c@1");
  }
}

TEST_CASE("the order of day and month comes from the file, or is asked for") {
  const std::string list = "source,target,date\na,b,01/02/1970\n";
  CHECK(refusal_of(list) == Has("network.dates"));
  CHECK(sketch(list, {.dates = "day-first"}) == "a-b@2678400");
  CHECK(sketch(list, {.dates = "month-first"}) == "a-b@86400");
  CHECK(sketch(list + "a,b,01/13/1970\n") == "a-b@86400 a-b@1036800");
  CHECK(refusal_of(list + "a,b,01/13/1970\na,b,13/01/1970\n") == Has("f:4: there is no such date"));
}

TEST_CASE("a column of dates is never lost") {
  CHECK(sketch("source,target,seen,birth_date\na,b,1970-01-02,1950-01-01\n") == "a-b@86400");
  CHECK(refusal_of("source,target,move_date\na,b,43843\nb,c,43845\n") == Has("move_date"));
  CHECK(refusal_of("source,target,sampled,reported\na,b,2020-01-05,2020-01-07\n") ==
        Has("hold dates"));
}

TEST_CASE("contacts that last, in tables") {
  for (const std::string header :
       {"source,target,start,end", "i,j,t_start,t_end", "tail,head,onset,terminus",
        "from,to,time,end", "id1,id2,StartTime,StopTime", "source,target,t0,t1"}) {
    CHECK(sketch(header + "\na,b,0,5\nb,c,3,3\n") == "a-b@0..5 b-c@3");
  }
  CHECK(sketch("source,target,start,duration\na,b,3,6\n") == "a-b@3..9");
  CHECK(sketch("source,target,time,duration_min\na,b,1970-01-01 00:01,2\n") == "a-b@60..180");
  CHECK(refusal_of("source,target,date,duration\na,b,1970-01-01,2\n") ==
        Has("network.duration_unit"));
  CHECK(sketch("source,target,date,duration\na,b,1970-01-01,2\n", {.duration_unit = "days"}) ==
        "a-b@0..172800");
  CHECK(sketch("source,target,start,end\na,b,0,5\nb,c,3,\n") == "a-b@0..5 b-c@3..inf");
  CHECK(sketch("source,target,start,end\na,b,0,5\n", {.lasting = false}) == "a-b@0");
  CHECK(refusal_of("source,target,start,end\na,b,5,3\n") == Has("f:2: the contact ends"));
  CHECK(refusal_of("a b 0 5\nb c 3 9\nc d 8 10\n") ==
        Has(R"(["source", "target", "time", "end"])"));
  CHECK(sketch("a b {'start': 1, 'end': 4}\n") == "a-b@1..4");
  CHECK(sketch("time,source,target,action\n0,a,b,add\n3,a,b,remove\n") == "a-b@0..3");
}

TEST_CASE("contacts that last are in order of start, then of link, then of end") {
  const std::string rows = "source,target,start,end\nb,c,2,3\nb,a,2,9\nc,d,1,8\na,b,2,4\na,c,1,9\n";
  CHECK(sketch(rows) == "a-c@1..9 c-d@1..8 a-b@2..4 a-b@2..9 b-c@2..3");
}

TEST_CASE("a duration has the unit that its cell or its column shows") {
  const std::string list = "source,target,start,duration\na,b,1970-01-01 00:00,";
  for (const char* duration :
       {"01:30:00", "90 min", "1.5h", "1h 30m", "0 days 01:30:00", "PT1H30M", "P0DT90M"}) {
    CAPTURE(duration);
    CHECK(sketch(list + duration) == "a-b@0..5400");
  }
  CHECK(refusal_of(list + "90") == Has("network.duration_unit"));
  CHECK(sketch(list + "0.0625", {.duration_unit = "days"}) == "a-b@0..5400");
  CHECK(refusal_of(list + "P1D\na,b,1970-01-01 00:00,P1M") == Has("f:3: the duration"));
  CHECK(sketch("source,target,start,minutes\na,b,1970-01-01 00:01,2\n") == "a-b@60..180");
  CHECK(sketch("source,target,time,duration_s\na,b,1600000000000,2\n") ==
        "a-b@1600000000000..1600000002000");
  CHECK(refusal_of("source,target,time,duration\na,b,1600000000000,2\n") == Has("has no unit"));
  const std::string serial = "source,target,start,duration\na,b,25569.5,12:00:00\n";
  CHECK(refusal_of(serial) == Has("network.time_unit"));
  CHECK(refusal_of("source,target,start,duration_min\na,b,0,5\n") == Has("network.time_unit"));
  CHECK(sketch("source,target,start,duration_s\na,b,0,5\n") == "a-b@0..5");
  CHECK(sketch(serial, {.dates = "spreadsheet"}) == "a-b@43200..86400");
  CHECK(sketch(serial, {.time_unit = "days"}) == "a-b@25569.5..25570");
  CHECK(sketch(serial, {.duration_unit = "seconds"}) == "a-b@25569.5..68769.5");
  CHECK(sketch("source,target,date,duration_days\na,b,19700131,2\n") == "a-b@2592000..2764800");
}

TEST_CASE("a cell may list a link's times") {
  CHECK(sketch("a b {'t': [1, 2]}\nb c {'t': [4]}\n") == "a-b@1 a-b@2 b-c@4");
  CHECK(sketch("Source,Target,timeset\na,b,\"<[1.0, 3.0]; [7.0, 8.0]>\"\n") == "a-b@1..3 a-b@7..8");
  CHECK(sketch("Source,Target,timeset\na,b,\"<[1.0, 3.0, 4.0]>\"\n") == "a-b@1 a-b@3 a-b@4");
  CHECK(refusal_of("Source,Target,timeset\na,b,\"<[1.0, 3.0]>\"\n") == Has("ambiguous"));
}

TEST_CASE("only minus infinity leaves a start open, and only infinity an end") {
  const auto listed = [](const std::string& interval) {
    return "Source,Target,timeset\nb,c,\"<[1, 2]; [7, 8]>\"\na,b,\"<[" + interval +
           "]; [5, 6]>\"\n";
  };
  CHECK(sketch(listed("-Infinity, 3")) == "a-b@-inf..3 b-c@1..2 a-b@5..6 b-c@7..8");
  CHECK(sketch(listed("4, Infinity")) == "b-c@1..2 a-b@4..inf b-c@7..8");
  CHECK(refusal_of(listed("Infinity, 3")) == Has(R"(f:3: this ends at "3", before it starts)"));
  CHECK(refusal_of(listed("4, -Infinity")) ==
        Has(R"(f:3: this ends at "-Infinity", before it starts)"));
}

TEST_CASE("a start of NaN is refused as a time, not as coming after its end") {
  for (const std::string list :
       {"source,target,time\nb,c,1\na,b,NaN\n", "source,target,start,end\nb,c,1,2\na,b,NaN,5\n",
        "source,target,start,duration\nb,c,1,2\na,b,NaN,5\n",
        "source,target,day,hour\nb,c,1,2\na,b,NaN,5\n",
        "Source,Target,timeset\nb,c,<[1]>\na,b,\"<[NaN, 3]; [7, 8]>\"\n"}) {
    CAPTURE(list);
    CHECK(refusal_of(list) == Has(R"(f:3: the time is "NaN"; it must be a plain number)"));
  }
}

TEST_CASE("Pajek's intervals include both ends") {
  CHECK(sketch("*Vertices 3\n*Arcs\n1 2 [1-2, 4]\n2 3\n") == "2>3@-inf..inf 1>2@1..3 1>2@4..5");
  CHECK(sketch("*Vertices 2\n1 \"a [x]\" [1-5]\n2 b 0.1 0.2 [3-*]\n*Edges\n1 2\n") ==
        "a [x]-b@3..6");
  CHECK(sketch("*Vertices 2\n1 a [x]\n*Edges\n1 2 1 l \"a [1]\"\n") == "2-a:1");
  CHECK(refusal_of("*Vertices 2\n*Arcs\n1 2 1 [5-2]\n") == Has("f:3: the times"));
}

TEST_CASE("GEXF's spells") {
  const auto file = [](const std::string& node, const std::string& edge) {
    return "<gexf><graph timeformat='double'><nodes><node id='a' " + node +
           "</node><node id='b'/></nodes><edges><edge source='a' target='b' " + edge +
           "</edge></edges></graph></gexf>";
  };
  const std::string twice =
      "><spells><spell start='0' end='3'/><spell start='6' end='9'/></spells>";
  CHECK(sketch(file(">", twice)) == "a-b@0..3 a-b@6..9");
  CHECK(sketch(file(twice, "intervals='&lt;[1.0, 7.0]; [8.0, 20.0]&gt;'>")) ==
        "a-b@1..3 a-b@6..7 a-b@8..9");
  CHECK(sketch(file(twice, "timestamps='&lt;[3, 4, 6]&gt;'>")) == "a-b@3 a-b@6");
  CHECK(sketch(file(twice, "start='3' end='6'>")) == "a b");
  CHECK(
      sketch(file(">", "><spells><spell start='0' end='5'/><spell start='3' end='9'/></spells>")) ==
      "a-b@0..9");
  CHECK(refusal_of(file(">", "start='5' end='1'>")) == Has("before it starts"));
  const std::string weights =
      "><attvalues><attvalue for='weight' value='2' start='0' end='4'/>"
      "<attvalue for='weight' value='3' start='4' end='6'/></attvalues>";
  CHECK(sketch(file(">", weights)) == "a-b:2@0..4 a-b:3@4..6");
  CHECK(sketch(file(">", "start='1' end='9'" + weights)) == "a-b:2@1..4 a-b:3@4..6");
  CHECK(sketch(file(">", "timestamp='4'" + weights)) == "a-b:3@4");
  CHECK(sketch(file(twice, weights)) == "a-b:2@0..3");
}
