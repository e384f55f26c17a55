// One online Knuth-Morris-Pratt matcher for each word, in O(k (m + n)) for k words.
//
// Every matcher is fed each letter of a mine, and all start afresh at the next mine. A bomb
// settles its mine, so the rest of that mine is skipped.
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.StringTokenizer;

public class Model {
    static final class Matcher {
        private final char[] word;
        // border[i] is the length of the longest proper prefix of word[0..i] that also ends it.
        private final int[] border;
        private int matched;

        Matcher(String letters) {
            word = letters.toCharArray();
            border = new int[word.length];
            for (int i = 1; i < word.length; i++) {
                border[i] = advance(border[i - 1], word[i]);
            }
        }

        // How much of the word is matched after one more letter.
        private int advance(int length, char letter) {
            while (length > 0 && letter != word[length]) {
                length = border[length - 1];
            }
            return letter == word[length] ? length + 1 : 0;
        }

        void reset() {
            matched = 0;
        }

        // Takes the next letter, and says whether the word ends with it.
        boolean feed(char letter) {
            matched = advance(matched, letter);
            if (matched < word.length) {
                return false;
            }
            matched = border[matched - 1];
            return true;
        }
    }

    static Matcher[] readMatchers(BufferedReader input) throws IOException {
        Matcher[] matchers = new Matcher[Integer.parseInt(input.readLine())];
        for (int i = 0; i < matchers.length; i++) {
            matchers[i] = new Matcher(input.readLine());
        }
        return matchers;
    }

    static boolean worthDigging(String mine, Matcher[] jewels, Matcher[] bombs) {
        for (Matcher jewel : jewels) {
            jewel.reset();
        }
        for (Matcher bomb : bombs) {
            bomb.reset();
        }
        boolean hasJewel = false;
        for (char letter : mine.toCharArray()) {
            for (Matcher bomb : bombs) {
                if (bomb.feed(letter)) {
                    return false;
                }
            }
            for (Matcher jewel : jewels) {
                hasJewel |= jewel.feed(letter);
            }
        }
        return hasJewel;
    }

    public static void main(String[] args) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        Matcher[] jewels = readMatchers(input);
        Matcher[] bombs = readMatchers(input);
        StringTokenizer mines = new StringTokenizer(input.readLine());

        StringBuilder output = new StringBuilder();
        for (int index = 0; mines.hasMoreTokens(); index++) {
            if (worthDigging(mines.nextToken(), jewels, bombs)) {
                output.append(index).append('\n');
            }
        }
        System.out.print(output);
    }
}
