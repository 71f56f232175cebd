/* pumice verify and pumice order */
#include "support/command.h"

#include <unistd.h>

#define QUICK "verify manufactured.ini --set verify.unknowns=2000 "

Test(checks, pass_with_their_orders_and_fail_a_wrong_source)
{
    struct ending result = run(QUICK "--json --memory 500");
    const cJSON *json = parse(result.out);
    CHECK(result.code == 0 && cJSON_IsTrue(field(json, "passed")));
    CHECK_NEAR(field(field(json, "orders"), "l2")->valuedouble, 3, 0.05);
    CHECK_NEAR(field(field(json, "orders"), "energy")->valuedouble, 2, 0.05);
    CHECK_CONTAINS(result.err, "cycle 2:");
    const char *xml = text("%s/out.xml", temporary_folder());
    result =
        run(text(QUICK "--quiet --set problem.source=(pi^2+1)*sin(pi*x)*exp(y) --junit %s", xml));
    CHECK_CONTAINS(contents_of(xml, NULL), "<testcase classname=\"pumice.verify\"");
    CHECK_CONTAINS(contents_of(xml, NULL), ". energy: order 0.0");
    CHECK(result.code == 1 && result.err[0] == '\0');
    CHECK_CONTAINS(result.out, "FAIL energy: order 0.0");
    CHECK_CONTAINS(result.out, "FAIL source: ");
    result = run(QUICK "--json --set problem.exact=x --set problem.source=5");
    CHECK_CONTAINS(result.out, "\"verdict\": \"inconsistent\"");
    CHECK(cJSON_GetArraySize(
              field(parse(run(QUICK "--json --set problem.exact=x").out), "orders")) == 0);
}

Test(checks, report_each_input_and_keep_users_text_as_text)
{
    const char *folder = temporary_folder(),
               *odd = text(
                   "%s/<a&\"b>\xe9\x01\xe2\x82\xac\xef\xbf\xbf\xf0\x9f\x98\x80\xed\xa0\x80\xc0\x80",
                   folder),
               *xml = text("%s/out.xml", folder);
    CHECK(link(file_with("h;\"<e> \\ \t\"\"\"\n1;1\n0,5;0,5\n0,25;0,25"), odd) == 0);
    const struct ending result = run(text("order %s %s missing.csv --expect 2 --json --junit %s",
                                          file_with("1 1\n0.5 0.25"), odd, xml));
    const cJSON *inputs = field(parse(result.out), "inputs"),
                *second = cJSON_GetArrayItem(inputs, 1);
    CHECK_EQUAL(result.code, 2);
    CHECK(cJSON_IsTrue(field(cJSON_GetArrayItem(inputs, 0), "passed")) &&
          cJSON_IsFalse(field(second, "passed")));
    CHECK_CONTAINS(field(second, "file")->valuestring, "<a&\"b>\xc3\xa9\x01\xe2\x82\xac");
    CHECK_EQUAL(field(field(second, "orders"), "<e> \\ \t\"")->valuedouble, 1);
    CHECK_CONTAINS(field(cJSON_GetArrayItem(inputs, 2), "error")->valuestring,
                   "missing.csv: cannot read");
    const char *junit = contents_of(xml, NULL);
    CHECK_CONTAINS(junit, "tests=\"3\" failures=\"1\" errors=\"1\"");
    CHECK_CONTAINS(junit,
                   "&lt;a&amp;&quot;b&gt;&#xe9;&#xfffd;\xe2\x82\xac&#xfffd;\xf0\x9f\x98\x80&#xed;");
    CHECK_CONTAINS(junit, "<failure message=\"&lt;e&gt; \\ &#x9;&quot;: order 1.00, expected 2");
    CHECK_EQUAL(files_in(folder), 2);
    const char *square = file_with("1 1\n0.5 0.25");
    CHECK(cJSON_IsTrue(
        field(parse(run(text("order %s %s --expect 2 --json", square, square)).out), "passed")));
}

Test(checks, of_a_table_heed_their_options)
{
    const char *table = file_with("1 1 1\n0.5 0.25 0.5\n0.25 0.0625 0.25\n0.125 0.05 nan");
    const char *good = file_with("1 1 1\n0.5 0.25 0.5\n0.25 0.0625 0.25\n0.125 0.05 0.125");
    CHECK_CONTAINS(run(text("order %s --expect 2,1 --json", table)).out, "0.25, null]");
    CHECK_EQUAL(run(text("order %s --expect 2,1", good)).code, 1);
    CHECK_EQUAL(run(text("order %s --expect 2,1 --floor 0.06", good)).code, 0);
    CHECK_EQUAL(run(text("order %s --expect=2,1 --slack=1.7 --junit /dev/null", good)).code, 0);
    const struct ending result = run(text("order %s --expect 1 --junit %s/a.xml", good, good));
    CHECK_EQUAL(result.code, 3);
    CHECK_CONTAINS(result.out, "ok   error 2: order 1.00");
    CHECK_EQUAL(run(text("order %s --expect 1 --junit /dev/full", good)).code, 3);
    CHECK_EQUAL(strlen(run("verify l-shape.ini --json --set problem.states=0").out), 0);
    const char *orders = "1";
    for (int k = 0; k < 7; k++)
        orders = text("%s,%s", orders, orders);
    CHECK_CONTAINS(run(text("order %s --expect %s", good, orders)).err, "--expect needs");
    static const char *const mistakes[] = {"--expect 2,",           "--expect 0",
                                           "--expect inf",          "--expect 2x",
                                           "--expect 2 --slack -1", "--expect 2 --floor 0",
                                           "--expect 2 --junit=",   "--expect 2 --out a"};
    for (int k = 0; k < COUNT_OF(mistakes); k++)
        CHECK_CONTAINS(run(text("order %s %s", good, mistakes[k])).err, "Try 'pumice --help'");
}

Test(checks, give_each_order_beside_the_expected_one)
{
    const cJSON *json = parse(run(QUICK "--json").out), *check = field(json, "checks")->child;
    for (int expected = 3; expected >= 2; expected--, check = check->next) {
        CHECK_EQUAL(field(check, "expected")->valuedouble, expected);
        CHECK_NEAR(field(check, "order")->valuedouble, expected, 0.05);
        CHECK_EQUAL(field(check, "order")->valuedouble,
                    field(field(json, "orders"), field(check, "name")->valuestring)->valuedouble);
    }
}
