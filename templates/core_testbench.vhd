{%- let has_iv = bench.iv_bits > 0 -%}
{%- for line in bench.header.lines() -%}
--{% if !line.is_empty() %} {{ line }}{% endif %}
{% endfor %}
library ieee;
use ieee.std_logic_1164.all;

entity {{ bench.name }}_tb is
end entity;

architecture bench of {{ bench.name }}_tb is
  constant WIDTH : positive := {{ bench.width }};
  constant KEYS  : positive := {{ bench.answers.len() }};
  constant WORDS : positive := {{ bench.answers[0].words.len() }};
  -- The first word must come within this many edges of load.
  constant DEADLINE : positive := {{ bench.deadline }};
  constant NO_KEY   : integer  := -1;

  subtype key_type is std_logic_vector({{ bench.key_bits - 1 }} downto 0);
  type key_list is array (0 to KEYS - 1) of key_type;
  constant KEY_OF : key_list := (
{%- for answer in bench.answers %}
    {{ loop.index0 }} => {{ answer.key }}{% if !loop.last %},{% endif %}
{%- endfor %}
  );
{%- if has_iv %}

  subtype iv_type is std_logic_vector({{ bench.iv_bits - 1 }} downto 0);
  type iv_list is array (0 to KEYS - 1) of iv_type;
  constant IV_OF : iv_list := (
{%- for answer in bench.answers %}
    {{ loop.index0 }} => {{ answer.iv }}{% if !loop.last %},{% endif %}
{%- endfor %}
  );
{%- endif %}

  subtype word_type is std_logic_vector(WIDTH - 1 downto 0);
  type word_list is array (0 to KEYS * WORDS - 1) of word_type;
  constant SILENCE : word_type := (others => '0');
  constant WORD_AT : word_list := (
{%- for answer in bench.answers %}
{%- let is_last_answer = loop.last %}
{%- for word in answer.words %}
    {{ word }}{% if !(loop.last && is_last_answer) %},{% endif %}
{%- endfor %}
{%- endfor %}
  );

  signal clk, rst, load, ready : std_logic := '0';
  signal key   : key_type := KEY_OF(0);
{%- if has_iv %}
  signal iv    : iv_type := IV_OF(0);
{%- endif %}
  signal valid : std_logic;
  signal z     : word_type;
begin
  dut : entity work.{{ bench.name }} port map (
    clk => clk, rst => rst, load => load, key => key, {% if has_iv %}iv => iv, {% endif %}ready => ready, valid => valid, z => z
  );

  process
    -- Which key the core holds, the edges since it was loaded, and the words taken under it.
    variable loaded    : integer := NO_KEY;
    variable edges     : integer := -1;
    variable taken     : natural := 0;
    variable was_valid : boolean := false;
    variable noise     : std_logic_vector(15 downto 0) := X"ace1";

    procedure check is
    begin
      if valid = '1' then
        assert loaded /= NO_KEY and edges > 0
          report "FAIL: valid is high after rst or load" severity failure;
        assert z = WORD_AT(loaded * WORDS + taken)
          report "FAIL: word " & integer'image(taken) & " of key " & integer'image(loaded) & " is wrong"
          severity failure;
        was_valid := true;
      else
        assert valid = '0' report "FAIL: valid is unknown" severity failure;
        assert z = SILENCE report "FAIL: z is not 0 while valid is low" severity failure;
        assert not was_valid report "FAIL: valid fell without rst or load" severity failure;
        assert loaded = NO_KEY or edges < DEADLINE
          report "FAIL: the first word is late" severity failure;
      end if;
    end procedure;

    -- One clock cycle, which loads key number `next_key` unless that is NO_KEY. At other edges the
    -- key ports show something else. Under key 0, ready waits for valid.
    procedure cycle(reset : std_logic; next_key : integer) is
    begin
      noise := noise(14 downto 0) & (noise(15) xor noise(13) xor noise(12) xor noise(10));
      ready <= '0';
      if (loaded /= 0 or was_valid) and taken < WORDS - 1 then
        ready <= noise(0);
      end if;
      rst <= reset;
      if next_key = NO_KEY then
        load <= '0';
        key <= not key;
{%- if has_iv %}
        iv <= not iv;
{%- endif %}
      else
        load <= '1';
        key <= KEY_OF(next_key);
{%- if has_iv %}
        iv <= IV_OF(next_key);
{%- endif %}
      end if;
      wait for 5 ns;
      if edges >= 0 then
        check;
      end if;
      if rst = '1' or load = '1' then
        loaded := next_key;
        if rst = '1' then
          loaded := NO_KEY;
        end if;
        edges := 0;
        taken := 0;
        was_valid := false;
      else
        edges := edges + 1;
        if valid = '1' and ready = '1' then
          taken := taken + 1;
        end if;
      end if;
      clk <= '1';
      wait for 5 ns;
      check;
      clk <= '0';
    end procedure;

    procedure wait_edges(count : natural) is
    begin
      for each in 1 to count loop
        cycle('0', NO_KEY);
      end loop;
    end procedure;

    procedure take(count : natural) is
    begin
      while taken < count loop
        cycle('0', NO_KEY);
      end loop;
    end procedure;
  begin
    cycle('1', NO_KEY);
    wait_edges(3);

    -- The first of these loads comes in mid-initialisation, and the others in mid-stream.
    cycle('0', KEYS - 1);
    wait_edges({{ bench.interruption }});
    for each in 0 to KEYS - 1 loop
      cycle('0', each);
      take(WORDS - 1);
    end loop;
    cycle('0', 0);
    take(4);

    -- rst wins over load, and the core then stays idle.
    cycle('1', 0);
    wait_edges(DEADLINE);
    report "PASS: " & integer'image(KEYS) & " keystreams";
    wait;
  end process;
end architecture;

