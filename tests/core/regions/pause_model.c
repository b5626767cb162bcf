#include <criterion/criterion.h>
#include <slidegc/sdk/pause_model.h>

#define GOAL_NS 10000000

TestSuite(pause_model, .timeout = 10);

/* Pauses on a machine that takes 5 us a region, 100 ns a card and `byte_ns` a byte. */
static void learn(sgc_pause_model *model, uint64_t fixed_ns, uint64_t byte_ns, size_t pauses) {
    for (size_t i = 0; i < pauses; i++) {
        size_t scale = 1 + i % 3;
        sgc_pause_sample sample = {
            .work = {.regions = 100 * scale, .cards = 20000 * scale, .bytes = 2000000 * scale},
            .eden_bytes = 20000000 * scale,
            .eden_survived = 2000000 * scale,
            .new_cards = 20000 * scale};
        sample.region_ns = 5000 * sample.work.regions;
        sample.card_ns = 100 * sample.work.cards;
        sample.copy_ns = byte_ns * sample.work.bytes;
        sample.total_ns = fixed_ns + sample.region_ns + sample.card_ns + sample.copy_ns;
        sgc_pause_model_learn(model, &sample);
    }
}

static void expect_near(double value, double wanted) {
    cr_expect_float_eq(value, wanted, wanted / 50, "%f is not near %f", value, wanted);
}

Test(pause_model, learns_each_cost_and_follows_a_change) {
    sgc_pause_model model = {0};
    learn(&model, 1000000, 1, 30);
    expect_near(sgc_pause_model_cost(&model, (sgc_pause_work){.regions = 10}), 50000);
    expect_near(sgc_pause_model_cost(&model, (sgc_pause_work){.cards = 10}), 1000);
    expect_near(sgc_pause_model_cost(&model, (sgc_pause_work){.bytes = 1000}), 1000);
    learn(&model, 1000000, 4, 30);
    expect_near(sgc_pause_model_cost(&model, (sgc_pause_work){.bytes = 1000}), 4000);
}

Test(pause_model, expects_all_to_survive_until_it_knows_better) {
    sgc_pause_model model = {0};
    cr_expect_eq(sgc_pause_model_young(&model, 1000000, 5000).bytes, 1005000);
    learn(&model, 0, 1, 30);
    sgc_pause_work work = sgc_pause_model_young(&model, 1000000, 0);
    expect_near((double)work.bytes, 100000);
    expect_near((double)work.cards, 1000);
}

Test(pause_model, the_budget_yields_to_fixed_time_and_to_surprises) {
    sgc_pause_model model = {0};
    learn(&model, 1000000, 1, 30);
    double calm = sgc_pause_model_budget(&model, GOAL_NS);
    cr_expect(calm > GOAL_NS * 0.5 && calm < GOAL_NS - 1000000);
    learn(&model, 1000000, 4, 1);
    cr_expect_lt(sgc_pause_model_budget(&model, GOAL_NS), calm * 0.8);
    learn(&model, 4 * GOAL_NS, 4, 30);
    expect_near(sgc_pause_model_budget(&model, GOAL_NS), 2 * GOAL_NS);
}
