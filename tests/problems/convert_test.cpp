#include "problems/scratch.hpp"
#include "testing.hpp"
#include <tarry/problems/converting/convert.hpp>
#include <tarry/problems/spec.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>
#include <random>

using namespace tarry;
using Names = std::vector<std::string>;

namespace {

Spec spec_of(const std::string& ode) {
    return parse_spec(convert_xppaut(ode).json);
}

/// The variables where the model's own run ends.
std::vector<double> end_of(const Spec& spec) {
    SimulationOptions options = *simulation_of(spec.steps.at(0));
    const Simulation run = simulate(spec.model, options);
    std::vector<double> last;
    for (const auto& series : run.values) last.push_back(series.back());
    return last;
}

void check_end(const std::string& ode, const std::vector<double>& expected) {
    INFO(ode);
    const auto end = end_of(spec_of(ode));
    for (std::size_t k = 0; k < expected.size(); ++k) CHECK_THAT(end.at(k), WithinAbs(expected[k], 1e-6));
}

double value_of(const std::string& expression) {
    return spec_of("x'=0\nq=" + expression).model.constant("q");
}

std::string warnings_of(const std::string& ode) {
    return fmt::to_string(fmt::join(convert_xppaut(ode).warnings, "\n"));
}

}  // namespace

TEST_CASE("an XPPAUT file keeps its names, in lower case, and its run") {
    const std::string ode = R"(# Delayed decay
PARAM Rate = 2 Tau=1,unused
num half=.5
!k=rate*HALF
loss(u)=-k*u
dX/dt=loss(delay(x,tau))  # the only delay
y' = x+\
     0
aux P.E.=x^2
x(0)=1
@ total=2, dt=0.01 nout=10
@ delay=1,xp=x
done
Notes may follow.)";
    const Spec spec = spec_of(ode);
    CHECK(spec.title == "Delayed decay");
    CHECK(spec.model.parameters() == Names{"rate", "tau", "unused"});
    CHECK(spec.model.variables() == Names{"x", "y"});
    CHECK(spec.model.outputs() == Names{"p_e_"});
    CHECK_THAT(spec.description, ContainsSubstring("the only delay") && ContainsSubstring("xp=x"));
    CHECK_THAT(convert_xppaut(ode).json, ContainsSubstring(R"("every": 0.1)"));
    // By steps, x = 1 - t and then (t - 2)^2/2 - 1/2.
    check_end(ode, {-0.5, 0.5 - 1.0 / 3});
}

TEST_CASE("expressions have XPPAUT's precedence") {
    const std::vector<std::pair<std::string, double>> cases{{"2^3^2", 64},
                                                            {"-2**2", -4},
                                                            {"1+2<1", 1},
                                                            {"2*3>1", 2},
                                                            {"-1<0", 0},
                                                            {"1|0+1", 2},
                                                            {"0&1+1", 1},
                                                            {"2>1&3>2", 1},
                                                            {"not(2)+not(0)", 1},
                                                            {"8/4/2", 1},
                                                            {"1-(2-3)", 2},
                                                            {"2/(-4)*2", -1},
                                                            {"heav(0)+sign(0)", 1},
                                                            {"flr(-1.5)", -2},
                                                            {"mod(-1,3)", 2},
                                                            {"log(exp(2))", 2},
                                                            {"3-(-2)^2", -1},
                                                            {"(1<2)==(2<3)", 1},
                                                            {"sum(1,4)of(i'^2)", 30},
                                                            {"if(-2)then(3)else(4)+1", 4}};
    for (const auto& [expression, expected] : cases) {
        INFO(expression);
        CHECK_THAT(value_of(expression), WithinAbs(expected, 1e-14));
    }
    CHECK_THAT(warnings_of("x'=1+x<2"), ContainsSubstring("model.ode:1: XPPAUT binds"));
    CHECK(warnings_of("x'=((1+x)<2)*(x>0&x<1)").empty());
}

TEST_CASE("a random expression has one value in a table and in the spec") {
    std::mt19937 random(5);
    const Names symbols{"+", "-", "*", "&", "|", "<", ">=", "==", "!="};
    const std::function<std::string(int)> expression = [&](int depth) -> std::string {
        if (depth == 0) return fmt::to_string(random() % 4);
        const std::string left = expression(depth - 1);
        const std::string text = left + symbols[random() % symbols.size()] + expression(depth - 1);
        const Names forms{text, "(" + text + ")", "(-" + text + ")", "(not(" + text + "))",
                          "(" + text + ")^2"};
        return forms[random() % forms.size()];
    };
    for (int trial = 0; trial < 100; ++trial) {
        const std::string text = expression(3);
        INFO(text);
        const Model model = spec_of(fmt::format("x'=0\nq={0}\ntable w % 2 0 1 {0}", text)).model;
        CHECK(model.constant("q") == model.constant("w(0)"));
    }
}

TEST_CASE("the past and the start are as XPPAUT has them") {
    const std::string model = "x'=delay(x,1)\n@ total=1,delay=1\n";
    check_end(model + "x(0)=2", {4});
    check_end(model + "init x=2", {2});
    check_end(model + "x(0)=2+t", {3.5});
    check_end(model + "x(0)=exp(t)", {1 - std::exp(-1)});
    check_end(model + "x(0)=exp(t)\ninit x=1", {2 - std::exp(-1)});
    check_end("x'=t\nx(0)=-1\n@ t0=1,total=5\n@ total=1", {0.5});
    CHECK_THAT(warnings_of(model + "init x=2"),
               ContainsSubstring(":3: ") && ContainsSubstring("past before it is 0"));
    CHECK_THAT(warnings_of(model + "x(0)=exp(t)"), ContainsSubstring("starts from 0"));
    CHECK_THAT(warnings_of("x'=delay(x,1)"), ContainsSubstring("until the option delay is set"));
    CHECK(warnings_of(model + "x(0)=2+t").empty());
}

TEST_CASE("arrays, blocks, sums and shifts are written out") {
    const std::string ode = R"(par w[1..3]=2
u[1..3]'=0
u[1..3](0)=[j*2]+[j-1]
init u2=100
%[1..2]
f[j]=u[j+1]-u[j]
v[j]'=f[j]
%
s'=sum(0,2)of(shift(w1,i')*shift(u1,i'))
@ total=1)";
    CHECK(spec_of(ode).model.variables() == Names{"u1", "u2", "u3", "v1", "v2", "s"});
    check_end(ode, {2, 5, 8, 3, 3, 30});
}

TEST_CASE("tables go on in a straight line, and come from formulas or from files beside the model") {
    const Model model = spec_of("table w % 3 -1 1 t^2+t\nx'=w(x)").model;
    CHECK(model.constant("w(0.5)") == 1);
    CHECK(model.constant("w(3)") == 6);
    CHECK(model.constant("w(-3)") == 0);

    const Scratch scratch;
    scratch.write("in/gain.tab", "3\n0\n2\n1\n3\n4\n");
    scratch.write("in/more.inc", "par k=2\n#done\n");
    scratch.write("in/m.ode", "#include more.inc\ntable g gain.tab\nx'=k*g(x)\n");
    scratch.write("secret", "2\n0\n1\n7\n7\n");
    scratch.write("in/prying.ode", "x'=g(x)\ntable g ../secret\n#include prying.ode\n");
    CHECK(parse_spec(convert_file(scratch.path() / "in/m.ode").json).model.constant("k*g(-0.5)+g(1.5)") ==
          3.5);
    CHECK_THROWS_WITH(
        convert_file(scratch.path() / "in/prying.ode"),
        ContainsSubstring(":2: the file \"../secret\" is outside") && ContainsSubstring("include itself"));
}

TEST_CASE("globals become jumps") {
    check_end("x'=1\nn'=0\nglobal 1 x-1 {x=0;n=n+1}\n@ total=3.5", {0.5, 3});
    check_end("x'=-1\ny'=0\nglobal -1 {x+1} {x=5;y=2*x}\n@ total=2", {4, 10});
    check_end("par v=1\nx'=v\nglobal 1 t-1 {v=-2;x=x+v}\n@ total=2", {-2, 0});
    check_end("x'=0\nglobal 0 t {x=3}\n@ total=1", {3});
    check_end("x'=1\nglobal 1 x-1 {x=0}\nglobal -1 x+1 {x=0}\n@ total=1.25", {0.25});
    check_end("x'=3\ny'=-1\n@ fold=x,fold=y,total=3", {9 - 2 * std::numbers::pi, 2 * std::numbers::pi - 3});
}

TEST_CASE("names that a spec needs give way, and an auxiliary can show a fixed quantity") {
    const std::string ode =
        "par floor=2.5,inf=1\nf(t)=2*t\ni=f(flr(floor))*inf\nx'=i\naux i=i\naux x=-x\n@ total=1";
    CHECK(spec_of(ode).model.outputs() == Names{"i", "x_"});
    check_end(ode, {4});
}

TEST_CASE("what is not converted is refused by name and line") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"wiener w", "wiener"},
        {"markov z 2", "markov"},
        {"special k=conv(even,3,1,w,x)", "special"},
        {"export {x} {y}", "export"},
        {"volt u=1", "volterra"},
        {"u(t)=1+int{exp(-t)#u}", "Volterra"},
        {"y'=int[.5]{1#x}", "Volterra"},
        {"y'=ran(1)", "ran"},
        {"y'=besselj(0,x)", "besselj"},
        {"y(t+1)=y", "map"},
        {"@ meth=discrete", "map"},
        {"@ dt=-0.1", "forwards"},
        {"@ dll_lib=a.so", "dll_lib"},
        {"@ dt=0,5", "not an option"},
        {"par a=1/3", "one number"},
        {"par a=1d3", "one number"},
        {"par tau=10ms", "one number"},
        {"par a=1,5", "decimal comma"},
        {"par x=1", "declared on line 1"},
        {"y''=-y", "\"'\""},
        {"y'=gama", "unknown name \"gama\""},
        {"y'=x(t-1)", "not a function"},
        {"y'=2 x", "operator"},
        {"y'=shift(x,5)", "leaves"},
        {"y'=sum(0,x)of(1)", "not constant"},
        {"y[1..2]'=y[2*j]", "subscript"},
        {"y[1..999999]'=1", "too large"},
        {"init z=1", "no equation"},
        {"f(u)=u*f(u-1)", "circle"},
        {"global 0 x-1 {x=0}", "sign 0"},
        {"global 1 x-1 {arret=1}", "arret"},
        {"global 1 t-1 {x=x+1}\nglobal 1 x-1 {x=0}", "set off the one on line 3"},
        {"table w w.tab", "no folder"},
        {"%[1..2]", "no line %"},
        {"\x1b[31my'=1", "control character"},
        {"some words", "no statement"}};
    for (const auto& [line, cause] : cases) {
        INFO(line);
        CHECK_THROWS_WITH(convert_xppaut("x'=-x\n" + line),
                          ContainsSubstring("model.ode:2: ") && ContainsSubstring(cause));
    }
    CHECK_THROWS_WITH(convert_xppaut("par a=1"), ContainsSubstring("no differential equation"));
}

TEST_CASE("comments stay text, and lines with no part in a run are kept") {
    const std::string title = "a \", \"steps\": [] <b>\x1b[31m\u0085";
    const std::string ode = "# " + title + "\r\nx'=-x\r\nset fast {x=2}\r\nbdry x-x'\r\n";
    CHECK(spec_of(ode).title == title);
    CHECK_THAT(convert_xppaut(ode).json, ContainsSubstring("\\u001b[31m\\u0085"));
    CHECK(spec_of(ode).description == "set fast {x=2}\nbdry x-x'");
    CHECK_THAT(warnings_of(ode), ContainsSubstring(":3: a named set") && ContainsSubstring(":4: a boundary"));
}
